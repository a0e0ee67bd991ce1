import { lazy, Suspense, useRef, useState } from 'react';
import { mayEndSaving } from '../state/saving.ts';
import { useSession } from '../state/session.ts';
import { SavingBar } from './saving/SavingBar.tsx';
import { Boundary } from './shell/Boundary.tsx';
import { Header } from './shell/Header.tsx';
import { Help } from './shell/Help.tsx';
import { Messages } from './shell/Messages.tsx';
import { Start } from './shell/Start.tsx';
import { useCamera } from './shell/useCamera.ts';
import { useFileDrop } from './shell/useFileDrop.ts';
import { useShortcuts } from './shell/useShortcuts.ts';

const Workbench = lazy(() => import('./Workbench.tsx'));

function openChosen(files: File[]): void {
  if (files.length > 0 && mayEndSaving())
    void import('../state/study.ts').then(({ openFiles }) => openFiles(files));
}

export function App() {
  const source = useSession((session) => session.source);
  const hasPicture = useSession((session) => session.aspect !== undefined);
  const [isHelpOpen, setHelpOpen] = useState(false);
  const fileInput = useRef<HTMLInputElement>(null);
  const camera = useCamera();
  const isDragging = useFileDrop(openChosen);
  const chooseFile = () => fileInput.current?.click();
  useShortcuts({ '?': () => setHelpOpen(true), o: chooseFile });

  const starting = (
    <p className="starting" role="status">
      {source?.kind === 'camera' ? 'Waiting for the camera…' : 'Opening…'}
    </p>
  );
  return (
    <div className="app" data-dragging={isDragging || undefined}>
      <Header onOpen={chooseFile} onHelp={() => setHelpOpen(true)} />
      <main>
        <Messages />
        <SavingBar />
        {!source && <Start onCamera={camera.start} onOpen={chooseFile} />}
        {source && (
          <Boundary>
            <Suspense fallback={starting}>{hasPicture ? <Workbench /> : starting}</Suspense>
          </Boundary>
        )}
        <input
          ref={fileInput}
          type="file"
          multiple
          accept="video/*,.mp4,.m4v,.mov,.webm,.mkv,.avi,.mts,.m2ts,.ts,.mpg,.ogv,.wmv,.gif,.png,.jpg,.jpeg,.bmp,.tif,.tiff,.mraw,.cih,.cihx,.cine,.h264,.mjpeg,.eulerscope"
          hidden
          onChange={({ target }) => {
            openChosen([...(target.files ?? [])]);
            // So that the same file can be chosen again.
            target.value = '';
          }}
        />
      </main>
      {isHelpOpen && <Help onClose={() => setHelpOpen(false)} />}
    </div>
  );
}
