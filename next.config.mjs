/** @type {import('next').NextConfig} */
const config = {
  poweredByHeader: false,
  devIndicators: false,
  // It bundles the service worker.
  serverExternalPackages: ['esbuild'],
  images: { unoptimized: true },
  // `npm test` checks types; a user's first start should not wait for that.
  typescript: { ignoreBuildErrors: true },
  // Tracing lists the files to copy for a deployment, and Drover runs where it was built.
  outputFileTracingExcludes: { '*': ['**/*'] },
  experimental: { preloadEntriesOnStart: false },
  // Writing the cache takes longer than it saves a later build.
  webpack: (webpack, { dev }) => (dev ? webpack : { ...webpack, cache: false }),
};

export default config;
