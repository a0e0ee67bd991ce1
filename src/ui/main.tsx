import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { connectParams } from '../state/params.ts';
import { App } from './App.tsx';
import './styles/base.css';
import './styles/shell.css';

connectParams();
createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <App />
  </StrictMode>,
);
