export * from './events';
export * from './projects';
export * from './sessions';
export * from './users';
