// Imports point down the layers of docs/architecture.md, never up.
const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    forbid('no-cycles', {}, { circular: true }),
    forbid(
      'app-uses-the-typed-client',
      { path: '^app/', pathNot: '^app/api/auth/' },
      { path: '^(server|db)/' },
    ),
    forbid('nothing-imports-the-app', { path: '^(server|db|lib)/' }, { path: '^app/' }),
    forbid('source-never-imports-test-code', { path: '^(app|server|db|lib)/' }, { path: '^e2e/' }),
    forbid('cli-is-a-client', { path: '^server/cli/' }, { path: '^(db/|server/(main|edges|features|host))' }),
    forbid('edges-point-down', { path: '^server/edges/' }, { path: '^(db/|server/(main|cli|host))' }),
    forbid('features-point-down', { path: '^server/features/' }, { path: '^server/(main|cli|edges|host)' }),
    forbid(
      'platform-points-down',
      { path: '^server/platform/' },
      { path: '^server/(main|cli|edges|features)' },
    ),
    forbid('mcp-calls-actions', { path: '^server/mcp/' }, { path: '^(db/|server/(?!mcp/|platform/config))' }),
    forbid('host-imports-lib-only', { path: '^server/host/' }, { path: '^(db/|server/(?!host/))' }),
    forbid(
      'launcher-stands-alone',
      { path: '^server/launcher/' },
      { path: '^(db|lib|server/(?!launcher/))' },
    ),
    forbid('db-points-down', { path: '^db/' }, { path: '^server/' }),
    forbid('lib-is-the-bottom', { path: '^lib/' }, { path: '^(server|db)/' }),
    forbid('lib-runs-anywhere', { path: '^lib/' }, { dependencyTypes: ['core'] }),
    forbid(
      'features-meet-at-their-index',
      { path: '^server/features/([^/]+)/' },
      { path: '^server/features/[^/]+/', pathNot: ['^server/features/$1/', '/index\\.ts$'] },
    ),
    forbid(
      'features-are-used-by-their-index',
      { path: '^server/', pathNot: '^server/features/' },
      { path: '^server/features/', pathNot: '/index\\.ts$' },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '\\.test\\.tsx?$' },
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
  },
};
