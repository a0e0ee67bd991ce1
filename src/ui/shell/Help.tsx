import { Dialog } from '../fields/Dialog.tsx';

const SHORTCUTS = [
  ['Esc', 'Stop, and release the camera'],
  ['0', 'Auto'],
  ['1 2 3', 'Pulse, breathing or vibration preset'],
  ['A', 'Auto-tune'],
  ['V', 'Next view'],
  ['F', 'Full screen'],
  ['C', 'Show or hide the controls'],
  ['R', 'Start or end a recording'],
  ['S', 'Save the frame as PNG'],
  ['O', 'Choose a video file'],
  ['Space', 'Play or pause'],
  [', .', 'One frame back or forward'],
  ['?', 'This list'],
];

export function Help({ onClose }: { onClose(): void }) {
  return (
    <Dialog title="Help and shortcuts" onClose={onClose}>
      <p>
        Eulerscope picks out changes that repeat within a band of frequencies, and adds them back to the
        picture many times larger. Keep the camera still and the light steady, and Auto finds the signal.
        Touch any control to take over.
      </p>
      <dl className="shortcuts">
        {SHORTCUTS.map(([keys, action]) => (
          <div key={keys}>
            <dt>
              {keys.split(' ').map((key) => (
                <kbd key={key}>{key}</kbd>
              ))}
            </dt>
            <dd>{action}</dd>
          </div>
        ))}
      </dl>
      <p className="note">
        On a handle of a region or a line, arrow keys move it, Shift with an arrow moves the whole shape, and
        Delete removes it.
      </p>
      <p className="note">
        <a href="./licenses.md">Licenses of the parts inside</a>
      </p>
    </Dialog>
  );
}
