import type { UploadedFile } from '../../uploads/uploaded-file.js';

/**
 * A browser takes a file's type from its ending, by the system's own table. So a CSV file is
 * `application/vnd.ms-excel` where Excel is installed, and has no type at all where nothing opens it.
 */
const SENT_AS: Record<string, { type: string; others: readonly string[] }> = {
  csv: {
    type: 'text/csv',
    others: [
      'application/vnd.ms-excel',
      'application/csv',
      'application/x-csv',
      'text/x-csv',
      'text/comma-separated-values',
      'text/x-comma-separated-values',
      'text/plain',
    ],
  },
  tsv: { type: 'text/tab-separated-values', others: ['application/vnd.ms-excel', 'text/plain'] },
  md: { type: 'text/markdown', others: ['text/x-markdown', 'text/plain'] },
  zip: { type: 'application/zip', others: ['application/x-zip-compressed', 'application/x-zip'] },
};

/** Whether a file is of a kind in `accept`: an ending such as `.pdf`, or a type such as `image/*`. */
export function isOfKind({ name, type }: UploadedFile, kind: string): boolean {
  const lowerName = name.toLowerCase();
  if (kind.startsWith('.')) return lowerName.endsWith(kind);
  const [, known] = Object.entries(SENT_AS).find(([ending]) => lowerName.endsWith(`.${ending}`)) ?? [];
  const isMislabelled = known && (type === 'application/octet-stream' || known.others.includes(type));
  return [type, ...(isMislabelled ? [known.type] : [])].some(
    (each) => kind === each || kind === each.replace(/\/.*/, '/*'),
  );
}

/** The `accept` attribute. Without the ending, the file dialog would hide files whose type the system mistakes. */
export function acceptAttribute(kinds: readonly string[]): string | null {
  const endings = Object.entries(SENT_AS).flatMap(([ending, { type }]) =>
    kinds.includes(type) ? `.${ending}` : [],
  );
  return [...new Set([...kinds, ...endings])].join(',') || null;
}
