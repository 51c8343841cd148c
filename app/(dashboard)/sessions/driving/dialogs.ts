// The dialogs of a session's header, as one piece that loads on demand.
export { FamilyDialog } from './family-dialog';
export { MetadataDialog } from './metadata-dialog';
export { QueueDialog } from './queue-dialog';
