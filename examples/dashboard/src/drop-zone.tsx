import { useEffect, useRef, useState, type ReactNode } from 'react';
import { filter, fromEvent, merge } from 'rxjs';
import { openFile, OWN_TABLE, type OwnFile } from './own-file.js';
import { Failure } from './parts.js';

interface Props {
  readonly opened?: OwnFile;
  readonly onOpen: (file: OwnFile) => void;
}

export function DropZone({ opened, onOpen }: Props): ReactNode {
  const zone = useRef<HTMLLabelElement>(null);
  const [files, setFiles] = useState<readonly File[]>([]);
  const [error, setError] = useState<unknown>();
  const [isDragging, setDragging] = useState(false);

  // The whole window takes a drop, since the browser would answer a near miss by leaving the page.
  useEffect(() => {
    const drags = ['dragover', 'dragleave', 'drop'].map((type) =>
      fromEvent<DragEvent>(window, type),
    );
    const subscription = merge(...drags)
      .pipe(filter((event) => event.dataTransfer?.types.includes('Files') ?? false))
      .subscribe((event) => {
        event.preventDefault();
        setDragging(event.type === 'dragover');
        if (event.type !== 'drop') return;
        setFiles([...event.dataTransfer!.files]);
        zone.current?.scrollIntoView({ block: 'center' });
      });
    return () => subscription.unsubscribe();
  }, []);

  useEffect(() => {
    setError(files.length > 1 ? 'Drop one file at a time.' : undefined);
    if (files.length !== 1) return;
    const subscription = openFile(files[0]).subscribe({ next: onOpen, error: setError });
    return () => subscription.unsubscribe();
  }, [files, onOpen]);

  return (
    <>
      <label ref={zone} className={isDragging ? 'drop-zone dragging' : 'drop-zone'}>
        <input
          type="file"
          onChange={({ target }) => {
            setFiles([...target.files!]);
            target.value = ''; // so that the same file can be chosen again
          }}
        />
        <span>
          Drop your own file, or <u>choose one</u>
        </span>
        <small>Parquet, CSV, JSON or Arrow. It stays on your computer.</small>
      </label>
      {error !== undefined && <Failure error={error} />}
      {opened && (
        <p className="opened">
          <bdi>{opened.name}</bdi> is the table <code>{OWN_TABLE}</code>. Its columns:{' '}
          {opened.columns.join(', ') || 'none'}
        </p>
      )}
    </>
  );
}
