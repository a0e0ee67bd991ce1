// The params store: all that a link reproduces.

import { create } from 'zustand';
import { PRESETS } from '../engine/settings/presets.ts';
import { resolveSettings } from '../engine/settings/resolve.ts';
import { SETTING_KEYS, type SettingsInput } from '../engine/settings/schema.ts';
import { DEFAULT_PARAMS, PARAM_KEYS, type Params, readLink, SOURCE_KEYS, writeLink } from '../text/link.ts';
import { notify } from './notices.ts';
import { loadStored, store } from './storage.ts';

/** Browsers throttle a page that changes its address many times a second. */
const WRITE_AFTER_MS = 200;

/** `isRestored`: the settings are manual ones from an earlier visit, and have not been touched since. */
export const useParams = create<Params & { readonly isRestored?: boolean }>(() => DEFAULT_PARAMS);

/** Throws a RangeError for a bad value, and then changes nothing. It takes over from Auto. */
export function changeSettings(changes: SettingsInput): void {
  const takesOver = Object.keys(changes).some((key) => !SOURCE_KEYS.includes(key));
  useParams.setState(({ settings, preset }) => ({
    ...(takesOver && { auto: 'off', isRestored: false }),
    settings: resolveSettings(changes, settings),
    preset: changes.preset ?? preset,
  }));
}

export const resetParams = (): void => useParams.setState(DEFAULT_PARAMS);

export const isPresetIntact = ({ preset, settings }: Params): boolean =>
  Object.entries(PRESETS[preset]).every(([key, value]) => settings[key as keyof typeof settings] === value);

export function currentLink(): string {
  const url = new URL(location.href);
  const others = new URLSearchParams([...url.searchParams].filter(([key]) => !PARAM_KEYS.includes(key)));
  url.search = [writeLink(useParams.getState()), others.toString()].filter(Boolean).join('&');
  return url.href;
}

/** A region, a capture rate, a chosen signal and mirroring belong to one source. */
const withoutSource = (params: Params): Params => ({
  ...params,
  regions: [],
  signal: undefined,
  settings: { ...params.settings, captureFps: null, mirror: undefined },
});

/** A link with any setting stands alone, so that it looks the same for everyone. Page keys only add. */
function initialLink(): { link: string; isRestored: boolean } {
  // After a reload the address is the page's own, and what it says of the last source is not for the next.
  if (history.state?.isOwn)
    return { link: writeLink(withoutSource(readLink(location.search).params)), isRestored: true };
  const query = new URLSearchParams(location.search);
  if ([...SETTING_KEYS, 'auto', 'signal'].some((key) => query.has(key)))
    return { link: location.search, isRestored: false };
  const saved = new URLSearchParams(writeLink(readLink(loadStored().link).params));
  return { link: new URLSearchParams([...query, ...saved]).toString(), isRestored: true };
}

/** Loads the params from the address and storage, and keeps both up to date. */
export function connectParams(): void {
  const { link, isRestored } = initialLink();
  const { params, refusals } = readLink(link);
  useParams.setState({ ...params, isRestored });
  if (refusals.length > 0)
    notify('link', `The link has a bad value, so the default is used: ${refusals.join(' ')}`);

  let timer: ReturnType<typeof setTimeout> | undefined;
  useParams.subscribe((state) => {
    store({ link: writeLink(withoutSource(state)) });
    clearTimeout(timer);
    timer = setTimeout(() => history.replaceState({ isOwn: true }, '', currentLink()), WRITE_AFTER_MS);
  });
}
