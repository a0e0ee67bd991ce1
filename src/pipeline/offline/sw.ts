// The service worker. It never skips waiting: a new version takes over only once every tab of the
// old one is closed, so it cannot cut into a capture.
import { clientsClaim } from 'workbox-core';
import { addPlugins, cleanupOutdatedCaches, precacheAndRoute } from 'workbox-precaching';
import { CONTENT_SECURITY_POLICY } from './policy.ts';

declare const self: {
  __WB_MANIFEST: { url: string; revision: string | null }[];
  addEventListener(
    type: 'fetch',
    listener: (event: { request: Request; respondWith(response: Promise<Response>): void }) => void,
  ): void;
};

/** FFmpeg is large and seldom needed, so it is kept only once it has been used. Its folder's name holds its version. */
async function keptAfterUse(request: Request): Promise<Response> {
  const cache = await caches.open('ffmpeg');
  const kept = await cache.match(request);
  if (kept) return kept;
  const response = await fetch(request);
  if (response.ok) await cache.put(request, response.clone()).catch(() => {});
  return response;
}
self.addEventListener(
  'fetch',
  (event) =>
    /\/ffmpeg-[\d.]+\/\w+\.js$/.test(event.request.url) && event.respondWith(keptAfterUse(event.request)),
);

addPlugins([
  {
    // A worker takes its policy from this header, which static hosts do not send.
    async handlerWillRespond({ response }) {
      const headers = new Headers(response.headers);
      headers.set('Content-Security-Policy', CONTENT_SECURITY_POLICY);
      return new Response(response.body, { status: response.status, headers });
    },
  },
]);
precacheAndRoute(self.__WB_MANIFEST, { ignoreURLParametersMatching: [/./] });
cleanupOutdatedCaches();
clientsClaim();
