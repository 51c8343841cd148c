/** @type {import('next').NextConfig} */
const config = {
  poweredByHeader: false,
  devIndicators: false,
  // It bundles the service worker.
  serverExternalPackages: ['esbuild'],
  images: { unoptimized: true },
  // `npm test` checks types; a user's first start should not wait for that.
  typescript: { ignoreBuildErrors: true },
};

export default config;
