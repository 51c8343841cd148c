// Paths that have a meaning for previews.

/** On a preview, this and a service's name lead to that service of the same workspace. */
export const SIBLING_PATH = '/.drover/';

/** On Drover itself, this and a preview's port lead on to that preview, after logging in if need be. */
export const PREVIEW_PATH = '/preview/';
