interface Props {
  /** What is saved. Only the accessible name says so, since the button stands beside it. */
  readonly name: string;
  readonly format: 'CSV' | 'PNG';
  readonly onClick: () => void;
}

export function SaveButton({ name, format, onClick }: Props) {
  return (
    <button type="button" className="quiet" aria-label={`Save ${name} as ${format}`} onClick={onClick}>
      {format}
    </button>
  );
}
