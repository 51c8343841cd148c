export * from './chats';
export * from './events';
export * from './inbox';
export * from './projects';
export * from './review';
export * from './services';
export * from './sessions';
export * from './users';
