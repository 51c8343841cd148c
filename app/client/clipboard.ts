// Setting the clipboard, also on plain http, where `navigator.clipboard` is missing.

function copyByEvent(text: string): boolean {
  function fill(event: ClipboardEvent): void {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
    event.stopPropagation();
  }
  document.addEventListener('copy', fill, true);
  const copied = document.execCommand('copy');
  document.removeEventListener('copy', fill, true);
  return copied;
}

/** False when the browser refuses, as it may without a recent click or key press. */
export async function copyText(text: string): Promise<boolean> {
  if (!window.isSecureContext) return copyByEvent(text);
  return navigator.clipboard.writeText(text).then(
    () => true,
    () => copyByEvent(text),
  );
}
