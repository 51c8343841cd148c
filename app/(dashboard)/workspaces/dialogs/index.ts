// The workspace dialogs, which load together.
export { ChangeBase } from './change-base';
export { DeleteWorkspace } from './delete-workspace';
export { ImportWorktrees } from './import-worktrees';
export { NewWorkspace } from './new-workspace';
export { Prune } from './prune';
