import { Dialog } from '../fields/Dialog.tsx';

const TOOLS = [
  [
    'Auto',
    'Finds the signal and sets the controls. Touch any control to take over, and press Auto to hand back.',
  ],
  [
    'Marker',
    'Click or tap a part of the picture. The marker takes the whole object, and its movement is plotted. Pause and drag it to correct a frame.',
  ],
  ['Region', 'Drag a box to look for a signal there alone. With a finger, start the drag sideways.'],
  [
    'Scale',
    'Lay the line along something of known size and enter its length. Readings are then in millimeters.',
  ],
  ['Slice', 'Shows the pixels under a line over time, clean and amplified.'],
  ['Map', 'Colors each place by its own frequency, or by its phase.'],
  ['Compare', 'Under a file’s plots: a second clip beside it, with each frequency before and after.'],
  ['Save study', 'All that you set up, in one small file. Open it together with its video.'],
  ['Classic', 'The original controls: Gaussian or Laplacian, amp level, and the FFT bins.'],
  ['Controls', 'Every setting, the camera and the recording.'],
];

const SHORTCUTS = [
  ['Esc', 'Stop, and release the camera'],
  ['A', 'Auto'],
  ['1 2 3', 'Pulse, breathing or vibration preset'],
  ['V', 'Next view'],
  ['F', 'Full screen'],
  ['C', 'Show or hide the controls'],
  ['R', 'Start or end a recording'],
  ['S', 'Save the frame as PNG'],
  ['O', 'Choose a video file'],
  ['Space', 'Play or pause'],
  [', .', 'One frame back or forward'],
  ['?', 'This help'],
];

export function Help({ onClose }: { onClose(): void }) {
  return (
    <Dialog title="Help and shortcuts" onClose={onClose}>
      <p>
        Eulerscope picks out changes that repeat within a band of frequencies, and adds them back to the
        picture many times larger. Keep the camera still and the light steady.
      </p>
      <dl className="shortcuts">
        {TOOLS.map(([name, use]) => (
          <div key={name}>
            <dt>
              <b>{name}</b>
            </dt>
            <dd>{use}</dd>
          </div>
        ))}
      </dl>
      <p className="note">
        Drag a marker or a round handle to move it. On the keyboard, arrow keys move it, Shift with an arrow
        moves a whole shape, and Delete removes it.
      </p>
      <dl className="shortcuts keys">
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
        <a href="./licenses.md">Licenses of the parts inside</a>
      </p>
    </Dialog>
  );
}
