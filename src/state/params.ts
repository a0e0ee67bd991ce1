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

export const useParams = create<Params>(() => DEFAULT_PARAMS);

/** Throws a RangeError for a bad value, and then changes nothing. It takes over from Auto. */
export function changeSettings(changes: SettingsInput): void {
  useParams.setState(({ settings, preset, auto }) => ({
    auto: Object.keys(changes).every((key) => SOURCE_KEYS.includes(key)) ? auto : 'off',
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

/** A link with any setting stands alone, so that it looks the same for everyone. Page keys only add. */
function initialLink(search: string): string {
  const query = new URLSearchParams(search);
  if ([...SETTING_KEYS, 'auto'].some((key) => query.has(key))) return search;
  const saved = readLink(loadStored().link).params;
  return new URLSearchParams([...query, ...new URLSearchParams(writeLink(saved))]).toString();
}

/** Loads the params from the address and storage, and keeps both up to date. */
export function connectParams(): void {
  const { params, refusals } = readLink(initialLink(location.search));
  useParams.setState(params);
  if (refusals.length > 0)
    notify('link', `The link has a bad value, so the default is used: ${refusals.join(' ')}`);

  let timer: ReturnType<typeof setTimeout> | undefined;
  useParams.subscribe((state) => {
    // A region, a capture rate and mirroring belong to one source.
    store({
      link: writeLink({
        ...state,
        regions: [],
        settings: { ...state.settings, captureFps: null, mirror: undefined },
      }),
    });
    clearTimeout(timer);
    timer = setTimeout(() => history.replaceState(null, '', currentLink()), WRITE_AFTER_MS);
  });
}
