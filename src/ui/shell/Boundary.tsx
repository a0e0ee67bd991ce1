import { Component, type ReactNode } from 'react';
import { stop } from '../../state/session.ts';

/** If the controls cannot be drawn, the camera must not run on behind a blank page. */
export class Boundary extends Component<{ children: ReactNode }, { hasFailed: boolean }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError() {
    return { hasFailed: true };
  }

  override componentDidCatch(error: Error): void {
    stop({ message: `Part of the page failed (${error.message}). Check the connection, and reload.` });
  }

  override render(): ReactNode {
    return this.state.hasFailed ? null : this.props.children;
  }
}
