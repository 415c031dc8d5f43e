/**
 * The admin's words in German, for its option `translations`. They are model-translated, and no native speaker has
 * checked them.
 *
 * @example
 * await admin('file:shop.db', { guard: 'STAFF', translations: german, locale: 'de-CH' });
 */
export const german: Readonly<Record<string, string>> = {
  en: 'de',

  // Forms
  'Check what you entered.': 'Bitte prüfen Sie Ihre Eingaben.',
  '{label} is required.': '{label} ist erforderlich.',
  '{label}: {message}': '{label}: {message}',
  'Give a single value.': 'Geben Sie einen einzelnen Wert an.',
  'Remove the NUL character.': 'Entfernen Sie das NUL-Zeichen.',
  'Someone else has emptied this since you opened the form. Save again to keep your value.':
    'Jemand hat dieses Feld geleert, seit Sie das Formular geöffnet haben. Speichern Sie erneut, um Ihren Wert zu behalten.',
  'Someone else has changed this to “{value}” since you opened the form. Save again to keep your value.':
    'Jemand hat dieses Feld in „{value}“ geändert, seit Sie das Formular geöffnet haben. Speichern Sie erneut, um Ihren Wert zu behalten.',
  'Someone else has changed this record. Check it and save again.':
    'Jemand hat diesen Datensatz geändert. Prüfen Sie ihn und speichern Sie erneut.',
  'This page was out of date, so nothing was saved. Check the form and send it again.':
    'Diese Seite war veraltet, daher wurde nichts gespeichert. Prüfen Sie das Formular und senden Sie es erneut.',
  'The form’s cookie was missing, so nothing was saved. Allow cookies, and send the form again.':
    'Das Cookie des Formulars fehlte, daher wurde nichts gespeichert. Erlauben Sie Cookies und senden Sie das Formular erneut.',
  'Leave it empty for the default.': 'Leer lassen für den Standardwert.',
  'Leave it empty for a new one.': 'Leer lassen für einen neuen Wert.',
  'Leave it empty for the current time.': 'Leer lassen für die aktuelle Zeit.',
  'Rows of {table} follow a change of this.': 'Eine Änderung wird in Zeilen von {table} übernommen.',
  'Rows of other tables follow a change of this.':
    'Eine Änderung wird in Zeilen anderer Tabellen übernommen.',
  'This text has a NUL character (␀), so it cannot be edited here.':
    'Dieser Text enthält ein NUL-Zeichen (␀) und kann hier nicht bearbeitet werden.',
  'This text is too long, so it cannot be edited here.':
    'Dieser Text ist zu lang und kann hier nicht bearbeitet werden.',
  'Only its start is shown.': 'Nur der Anfang wird angezeigt.',

  // Values
  Yes: 'Ja',
  No: 'Nein',
  'Choose yes or no.': 'Wählen Sie Ja oder Nein.',
  'Enter yes or no.': 'Geben Sie Ja oder Nein ein.',
  'The stored value is “{value}”.': 'Der gespeicherte Wert ist „{value}“.',
  'Choose one of the options.': 'Wählen Sie eine der Optionen.',
  '{value} (no longer available)': '{value} (nicht mehr verfügbar)',
  'Use a single line.': 'Verwenden Sie nur eine Zeile.',
  'Use at most {max} characters.': 'Verwenden Sie höchstens {max} Zeichen.',
  'Use at least {min} characters.': 'Verwenden Sie mindestens {min} Zeichen.',
  'Enter an e-mail address, such as name@example.com.':
    'Geben Sie eine E-Mail-Adresse ein, etwa name@example.com.',
  'Enter valid JSON.': 'Geben Sie gültiges JSON ein.',
  'Enter a UUID, such as 123e4567-e89b-42d3-a456-426614174000.':
    'Geben Sie eine UUID ein, etwa 123e4567-e89b-42d3-a456-426614174000.',
  'Enter a number.': 'Geben Sie eine Zahl ein.',
  'Enter a whole number.': 'Geben Sie eine ganze Zahl ein.',
  'Enter a multiple of {step}.': 'Geben Sie ein Vielfaches von {step} ein.',
  'Enter {min} or more.': 'Geben Sie mindestens {min} ein.',
  'Enter {max} or less.': 'Geben Sie höchstens {max} ein.',
  'That number is too large.': 'Diese Zahl ist zu groß.',
  'The comma could mark thousands or decimals. Leave it out, or use a point for decimals.':
    'Das Komma könnte Tausender oder Dezimalstellen trennen. Lassen Sie es weg oder verwenden Sie einen Dezimalpunkt.',
  'Send a number as large as this as text.': 'Senden Sie eine so große Zahl als Text.',
  'Use at most {scale} decimal places.': 'Verwenden Sie höchstens {scale} Nachkommastellen.',
  'Use at most {max} digits.': 'Verwenden Sie höchstens {max} Ziffern.',
  'Enter a real date.': 'Geben Sie ein gültiges Datum ein.',
  'Enter a real date as year-month-day, such as 2030-12-31.':
    'Geben Sie ein gültiges Datum als Jahr-Monat-Tag ein, etwa 2030-12-31.',
  'Enter a real date and a time, such as 2030-12-31 18:30.':
    'Geben Sie ein gültiges Datum mit Uhrzeit ein, etwa 2030-12-31 18:30.',
  'Enter a time of day, such as 14:30.': 'Geben Sie eine Uhrzeit ein, etwa 14:30.',
  'Enter {min} or later.': 'Geben Sie frühestens {min} ein.',
  'Enter {max} or earlier.': 'Geben Sie spätestens {max} ein.',
  'Enter the time without a time zone.': 'Geben Sie die Zeit ohne Zeitzone ein.',
  'Enter whole seconds.': 'Geben Sie ganze Sekunden ein.',
  'Use at most {digits} digits for the fraction of a second.':
    'Verwenden Sie höchstens {digits} Nachkommastellen für die Sekunden.',
  'Enter a time between the years 1 and 9999.': 'Geben Sie eine Zeit zwischen den Jahren 1 und 9999 ein.',
  'The clocks skip that time in {zone}. Enter another.':
    'Diese Uhrzeit entfällt in {zone} durch die Zeitumstellung. Geben Sie eine andere ein.',
  "The rows do not show how the app stores this time, so it cannot be saved. Say so in the table's options, as in {example}.":
    'Die Zeilen zeigen nicht, wie die Anwendung diese Zeit ablegt, daher kann sie nicht gespeichert werden. Geben Sie das in den Optionen der Tabelle an, etwa mit {example}.',

  // Files
  '{count} bytes': '{count} Byte',
  'Download ({size})': 'Herunterladen ({size})',
  'Choose a file.': 'Wählen Sie eine Datei.',
  'Choose one file.': 'Wählen Sie nur eine Datei.',
  'Choose at most {max} files.': 'Wählen Sie höchstens {max} Dateien.',
  'Choose a file of at most {size}.': 'Wählen Sie eine Datei von höchstens {size}.',
  'Choose a file of one of these kinds: {kinds}.': 'Wählen Sie eine Datei einer dieser Arten: {kinds}.',
  'Choose the file again.': 'Wählen Sie die Datei erneut.',
  'Send a file, as multipart/form-data.': 'Senden Sie eine Datei als multipart/form-data.',
  'Choose a PNG, JPEG, GIF, WebP or AVIF image.':
    'Wählen Sie ein Bild im Format PNG, JPEG, GIF, WebP oder AVIF.',
  'The stored value ({size}) is not an image.': 'Der gespeicherte Wert ({size}) ist kein Bild.',
  'the image shown here': 'das hier gezeigte Bild',
  'another file': 'eine andere Datei',
  'Remove {title}': '{title} entfernen',

  // Pickers
  'Options of {label}': 'Optionen für {label}',
  'Type to search…': 'Tippen, um zu suchen …',
  'Loading…': 'Wird geladen …',
  'Nothing found.': 'Nichts gefunden.',
  'Show more': 'Mehr anzeigen',
  'Could not load. Try again.': 'Das Laden ist fehlgeschlagen. Versuchen Sie es erneut.',
  'Choose from the list.': 'Wählen Sie aus der Liste.',
  'Choose from the tree.': 'Wählen Sie aus dem Baum.',
  'Choose…': 'Auswählen …',
  Open: 'Öffnen',

  // Lists
  Add: 'Hinzufügen',
  Actions: 'Aktionen',
  Show: 'Anzeigen',
  Untitled: 'Ohne Titel',
  'Cannot be shown': 'Nicht darstellbar',
  'Nothing here yet.': 'Noch keine Einträge.',
  Previous: 'Zurück',
  Next: 'Weiter',
  'Pages of {label}': 'Seiten von {label}',
  '{first}–{last} of {total}': '{first}–{last} von {total}',
  '{first}–{last} of about {total}': '{first}–{last} von etwa {total}',
  '{first}–{last} of at least {total}': '{first}–{last} von mindestens {total}',
  'Rows per page': 'Zeilen pro Seite',
  '{count} rows per page': '{count} Zeilen pro Seite',
  'Search {label}': '{label} durchsuchen',
  Apply: 'Anwenden',
  Filters: 'Filter',
  'Add filter': 'Mehr Filter',
  'Clear filters': 'Filter zurücksetzen',
  'Check the filter {label}.': 'Prüfen Sie den Filter {label}.',
  Comparison: 'Vergleich',
  is: 'ist',
  contains: 'enthält',
  'is empty': 'ist leer',
  'is not empty': 'ist nicht leer',
  All: 'Alle',
  From: 'Von',
  To: 'Bis',
  'Export CSV': 'CSV exportieren',
  'Export selected': 'Auswahl exportieren',

  // A row
  'Add to {label}': 'Neu in {label}',
  Create: 'Anlegen',
  Save: 'Speichern',
  'Saved.': 'Gespeichert.',
  'Not saved': 'Nicht gespeichert',
  Delete: 'Löschen',
  'Delete {title}?': '{title} löschen?',
  'Deleted.': 'Gelöscht.',
  'Done.': 'Erledigt.',
  Back: 'Zurück',
  Cancel: 'Abbrechen',
  Attach: 'Verknüpfen',
  'Attached.': 'Verknüpft.',
  'That row of {table} is attached already.': 'Diese Zeile von {table} ist bereits verknüpft.',
  Remove: 'Entfernen',
  'Removed.': 'Entfernt.',
  Duplicate: 'Duplizieren',
  'This is a duplicate of “{title}”. It is not saved yet.':
    'Dies ist ein Duplikat von „{title}“. Es ist noch nicht gespeichert.',
  'Not copied: {labels}.': 'Nicht kopiert: {labels}.',
  'This row is no longer there, so nothing was changed. Someone may have deleted it.':
    'Diese Zeile gibt es nicht mehr, daher wurde nichts geändert. Vielleicht hat jemand sie gelöscht.',
  'Copy what you want to keep before you leave this page.':
    'Kopieren Sie, was Sie behalten möchten, bevor Sie diese Seite verlassen.',

  // Many rows
  'Select {title}': '{title} auswählen',
  'Select all': 'Alle auswählen',
  'Select all {count}': 'Alle {count} auswählen',
  'Select all (about {count})': 'Alle auswählen (etwa {count})',
  'Select all (at least {count})': 'Alle auswählen (mindestens {count})',
  '{count} selected': '{count} ausgewählt',
  'All selected': 'Alle ausgewählt',
  'Clear selection': 'Auswahl aufheben',
  'Select some rows first.': 'Wählen Sie zuerst Zeilen aus.',
  'Select fewer rows.': 'Wählen Sie weniger Zeilen aus.',
  'A selected row is no longer there.': 'Eine ausgewählte Zeile gibt es nicht mehr.',
  'All rows that match are selected: {count}.': 'Alle passenden Zeilen sind ausgewählt: {count}.',
  'and {count} more': 'und {count} weitere',
  'More than {count} rows match. Narrow the search or the filters.':
    'Mehr als {count} Zeilen passen. Grenzen Sie die Suche oder die Filter ein.',
  'More rows match than when you selected them. Select them again.':
    'Es passen mehr Zeilen als bei Ihrer Auswahl. Wählen Sie sie erneut aus.',
  'Nothing was done, because the rows that match have changed. Their number is now {count}. Check them, and confirm again.':
    'Es wurde nichts getan, weil sich die passenden Zeilen geändert haben. Ihre Anzahl ist jetzt {count}. Prüfen Sie sie und bestätigen Sie erneut.',
  '{label} cannot be used for {title}.': '{label} ist für {title} nicht möglich.',
  '{title} cannot be changed.': '{title} kann nicht geändert werden.',
  '{title} cannot be deleted here.': '{title} kann hier nicht gelöscht werden.',
  'Did {count} of {total}, and stopped at {title}.': '{count} von {total} erledigt, bei {title} abgebrochen.',
  'Delete selected': 'Auswahl löschen',
  'Delete this row?': 'Diese Zeile löschen?',
  'Delete these {count} rows?': 'Diese {count} Zeilen löschen?',
  'Deleted 1 row.': '1 Zeile gelöscht.',
  'Deleted {count} rows.': '{count} Zeilen gelöscht.',
  'Edit selected': 'Auswahl bearbeiten',
  'Change {label}': '{label} ändern',
  'Choose a field to change.': 'Wählen Sie ein Feld, das geändert werden soll.',
  'Saved 1 row.': '1 Zeile gespeichert.',
  'Saved {count} rows.': '{count} Zeilen gespeichert.',
  '“{title}”': '„{title}“',
  'New row {number}': 'Neue Zeile {number}',
  'New row {number} (“{title}”)': 'Neue Zeile {number} („{title}“)',

  // What a write does to other rows
  'This also affects:': 'Das betrifft außerdem:',
  '1 row of {table}': '1 Zeile von {table}',
  '{count} rows of {table}': '{count} Zeilen von {table}',
  'more than {count} rows of {table}': 'mehr als {count} Zeilen von {table}',
  'rows of another table': 'Zeilen einer anderen Tabelle',
  'rows of {table} that you cannot see': 'für Sie nicht sichtbare Zeilen von {table}',
  'another table': 'einer anderen Tabelle',
  'the other table': 'der anderen Tabelle',
  '{rows} will be deleted.': 'Wird gelöscht: {rows}.',
  '{rows} will lose the reference.': 'Verliert den Verweis: {rows}.',
  '{rows} will get the new value.': 'Erhält den neuen Wert: {rows}.',
  '“{title}” cannot be saved.': '„{title}“ kann nicht gespeichert werden.',
  '“{title}” cannot be deleted.': '„{title}“ kann nicht gelöscht werden.',
  'These rows cannot be saved.': 'Diese Zeilen können nicht gespeichert werden.',
  'These rows cannot be deleted.': 'Diese Zeilen können nicht gelöscht werden.',
  'It is used by {rows}.': 'Es gibt noch Verweise darauf: {rows}.',
  'They are used by {rows}.': 'Es gibt noch Verweise auf sie: {rows}.',
  '{first} and by {second}': '{first} und {second}',
  'That would delete rows of {table} that you may not change.':
    'Das würde Zeilen von {table} löschen, die Sie nicht ändern dürfen.',
  'That would change rows of {table} that you may not change.':
    'Das würde Zeilen von {table} ändern, die Sie nicht ändern dürfen.',
  'Change this on the row’s own page. {effects}': 'Ändern Sie das auf der Seite der Zeile. {effects}',
  'Nothing was saved yet. {effects} Save again if that is meant.':
    'Es wurde noch nichts gespeichert. {effects} Speichern Sie erneut, wenn das gewollt ist.',
  'Nothing was deleted, because other rows have changed meanwhile. {effects}':
    'Es wurde nichts gelöscht, weil sich andere Zeilen inzwischen geändert haben. {effects}',
  'Nothing was deleted, because other rows have changed meanwhile. Check them, and delete again.':
    'Es wurde nichts gelöscht, weil sich andere Zeilen inzwischen geändert haben. Prüfen Sie sie und löschen Sie erneut.',
  'Nothing was changed: more than {count} other rows would be affected.':
    'Es wurde nichts geändert: Mehr als {count} andere Zeilen wären betroffen.',
  'Nothing was changed. The database would also change rows that the admin cannot check: they are hidden from its account, or their foreign key is newer than its start.':
    'Es wurde nichts geändert. Die Datenbank würde auch Zeilen ändern, die die Verwaltung nicht prüfen kann: Sie sind für ihr Konto verborgen, oder ihr Fremdschlüssel wurde erst nach ihrem Start angelegt.',

  // Refused writes
  'A value': 'Ein Wert',
  '{first} and {second}': '{first} und {second}',
  'Another row has the same {labels}.': 'Eine andere Zeile hat denselben Wert für {labels}.',
  'Another row has the same values.': 'Eine andere Zeile hat dieselben Werte.',
  'Another row has the same key.': 'Eine andere Zeile hat denselben Schlüssel.',
  'No row of {table} has this value.': 'Keine Zeile von {table} hat diesen Wert.',
  'This breaks the rule {condition}.': 'Das verletzt die Regel {condition}.',
  'This breaks a rule of the database.': 'Das verletzt eine Regel der Datenbank.',
  'This is not a valid value of the type {type}.': 'Das ist kein gültiger Wert des Typs {type}.',
  'This cannot be changed while rows of {table} use it.':
    'Das kann nicht geändert werden, solange Zeilen von {table} darauf verweisen.',
  'The database refused this: {message}': 'Die Datenbank hat das abgelehnt: {message}',
  'The database would store this as {value}.': 'Die Datenbank würde das als {value} speichern.',
  'The database did not keep the new row.': 'Die Datenbank hat die neue Zeile nicht behalten.',
  'With these values, the row would not be one that you may see.':
    'Mit diesen Werten dürften Sie die Zeile nicht sehen.',
  'Nothing was added, because the row would not belong to the one above.':
    'Es wurde nichts hinzugefügt, weil die Zeile nicht zur übergeordneten gehören würde.',
  'Nothing was saved, because a trigger of the database keeps the old value.':
    'Es wurde nichts gespeichert, weil ein Trigger der Datenbank den alten Wert beibehält.',
  'Nothing was saved, because a policy or a trigger of the database keeps this row as it is.':
    'Es wurde nichts gespeichert, weil eine Richtlinie oder ein Trigger der Datenbank diese Zeile unverändert lässt.',
  'Nothing was deleted, because the database keeps that row.':
    'Es wurde nichts gelöscht, weil die Datenbank diese Zeile behält.',
  'Nothing was deleted, because someone else has changed a row meanwhile.':
    'Es wurde nichts gelöscht, weil jemand inzwischen eine Zeile geändert hat.',
  'Nothing was changed, because other rows depend on it.':
    'Es wurde nichts geändert, weil andere Zeilen davon abhängen.',
  'Nothing was changed, because the database is busy. Try again.':
    'Es wurde nichts geändert, weil die Datenbank ausgelastet ist. Versuchen Sie es erneut.',
  'Nothing was changed, because the admin may not write there.':
    'Es wurde nichts geändert, weil die Verwaltung dort nicht schreiben darf.',
  'Nothing was changed, because another row has the same key as “{title}”.':
    'Es wurde nichts geändert, weil eine andere Zeile denselben Schlüssel hat wie „{title}“.',
  'Nothing was changed. This row belongs to {table}, where you may not change it.':
    'Es wurde nichts geändert. Diese Zeile gehört zu {table}, wo Sie sie nicht ändern dürfen.',
  'This took too long. Narrow the list with a filter, or try without the search or the sorting.':
    'Das hat zu lange gedauert. Grenzen Sie die Liste mit einem Filter ein oder versuchen Sie es ohne Suche oder Sortierung.',
  'This took too long. The database is busy. Try again in a moment.':
    'Das hat zu lange gedauert. Die Datenbank ist ausgelastet. Versuchen Sie es gleich noch einmal.',
  'This took too long. Nothing was changed. Try again, with fewer rows if there were many.':
    'Das hat zu lange gedauert. Es wurde nichts geändert. Versuchen Sie es erneut, gegebenenfalls mit weniger Zeilen.',
  'This took too long. Nothing was changed, because the database is busy. Try again.':
    'Das hat zu lange gedauert. Es wurde nichts geändert, weil die Datenbank ausgelastet ist. Versuchen Sie es erneut.',

  // History and undo
  History: 'Verlauf',
  'History of {name}': 'Verlauf von {name}',
  When: 'Wann',
  Row: 'Zeile',
  What: 'Was',
  Added: 'Hinzugefügt',
  Changed: 'Geändert',
  Deleted: 'Gelöscht',
  empty: 'leer',
  'not recorded': 'nicht aufgezeichnet',
  'Several rows': 'Mehrere Zeilen',
  '{count} rows': '{count} Zeilen',
  'Show each row': 'Zeilen einzeln anzeigen',
  Undo: 'Rückgängig',
  'Undo all': 'Alles rückgängig',
  'Take back this change, and all that were made with it?':
    'Diese Änderung und alle, die mit ihr gemacht wurden, zurücknehmen?',
  'Take back the change to this row alone?': 'Nur die Änderung an dieser Zeile zurücknehmen?',
  'Undid 1 change.': '1 Änderung zurückgenommen.',
  'Undid {count} changes.': '{count} Änderungen zurückgenommen.',
  'Nothing was undone.': 'Es wurde nichts zurückgenommen.',
  'One of its tables is no longer there.': 'Eine der betroffenen Tabellen gibt es nicht mehr.',
  'You may not change the rows of {table}.': 'Sie dürfen die Zeilen von {table} nicht ändern.',
  'It has rows of {table} that you may not see.':
    'Betroffen sind Zeilen von {table}, die Sie nicht sehen dürfen.',
  'Other rows depend on it by now. {effects}': 'Inzwischen hängen andere Zeilen davon ab. {effects}',
  '“{title}”: {message}': '„{title}“: {message}',
  'The key of “{title}” was not recorded.': 'Der Schlüssel von „{title}“ wurde nicht aufgezeichnet.',
  '“{title}” is no longer there.': '„{title}“ gibt es nicht mehr.',
  '“{title}” has been restored already.': '„{title}“ wurde bereits wiederhergestellt.',
  '“{title}” had a secret, and secrets are never recorded.':
    '„{title}“ hatte einen geheimen Wert, und solche Werte werden nie aufgezeichnet.',
  '{table} has lost a column since.': 'In {table} fehlt inzwischen eine Spalte.',
  '{label} of “{title}” has changed since.': '{label} von „{title}“ wurde inzwischen geändert.',
  '{label} of “{title}” cannot be edited here.': '{label} von „{title}“ kann hier nicht bearbeitet werden.',
  '{label} of “{title}” was too large to record, or was no text.':
    '{label} von „{title}“ war zu groß für die Aufzeichnung oder war kein Text.',

  // Import
  'Import CSV': 'CSV importieren',
  'CSV file': 'CSV-Datei',
  Preview: 'Vorschau',
  Import: 'Importieren',
  'Rows are matched by key, and the others are new. Columns that the file lacks stay as they are. It may have {most} rows.':
    'Zeilen werden über den Schlüssel zugeordnet, die übrigen sind neu. Spalten, die in der Datei fehlen, bleiben unverändert. Sie darf {most} Zeilen haben.',
  'Leave it empty to go on with the same file.': 'Leer lassen, um mit derselben Datei fortzufahren.',
  'The server no longer has the file. Unless it was imported already, choose it again.':
    'Der Server hat die Datei nicht mehr. Wählen Sie sie erneut, falls sie nicht schon importiert wurde.',
  'This is a workbook or an archive. Save the sheet as CSV.':
    'Das ist eine Arbeitsmappe oder ein Archiv. Speichern Sie das Blatt als CSV.',
  'The letters in line {line} cannot be read. Save the file as “CSV UTF-8”.':
    'Die Zeichen in Zeile {line} sind nicht lesbar. Speichern Sie die Datei als „CSV UTF-8“.',
  'The file was read as Windows-1252. If letters look wrong, save it as “CSV UTF-8”.':
    'Die Datei wurde als Windows-1252 gelesen. Falls Zeichen falsch aussehen, speichern Sie sie als „CSV UTF-8“.',
  'Line {line} is too long.': 'Zeile {line} ist zu lang.',
  'A quote (") opens in line {line} and never closes.':
    'Ein Anführungszeichen (") in Zeile {line} wird nie geschlossen.',
  'A quote (") in line {line} is out of place. Put the whole cell in quotes, and double those inside it.':
    'Ein Anführungszeichen (") in Zeile {line} steht falsch. Setzen Sie die ganze Zelle in Anführungszeichen und verdoppeln Sie die darin enthaltenen.',
  'A quote (") is out of place. Put the whole cell in quotes, and double those inside it.':
    'Ein Anführungszeichen (") steht falsch. Setzen Sie die ganze Zelle in Anführungszeichen und verdoppeln Sie die darin enthaltenen.',
  'The file has no header that names a column. Start it with a line such as: {header}':
    'Die Datei hat keine Kopfzeile, die eine Spalte nennt. Beginnen Sie sie mit einer Zeile wie: {header}',
  'The file has no rows below its header.': 'Die Datei hat keine Zeilen unter der Kopfzeile.',
  'The file has more than {most} rows. Split it.':
    'Die Datei hat mehr als {most} Zeilen. Teilen Sie sie auf.',
  'The file has no column {name}, so it can only add rows.':
    'Die Datei hat keine Spalte {name} und kann daher nur Zeilen hinzufügen.',
  'These columns are not imported: {headers}.': 'Diese Spalten werden nicht importiert: {headers}.',
  'What stands above the header in line {line} is not imported.':
    'Was über der Kopfzeile in Zeile {line} steht, wird nicht importiert.',
  'The headers “{first}” and “{second}” mean the same column. Remove one of them.':
    'Die Überschriften „{first}“ und „{second}“ meinen dieselbe Spalte. Entfernen Sie eine davon.',
  'The header “{header}” could mean several columns. Use one of these names: {names}.':
    'Die Überschrift „{header}“ kann mehrere Spalten meinen. Verwenden Sie einen dieser Namen: {names}.',
  'How does the file write dates?': 'Wie schreibt die Datei ein Datum?',
  'How does the file write numbers?': 'Wie schreibt die Datei Zahlen?',
  'Day first: 31/12/2030': 'Tag zuerst: 31.12.2030',
  'Month first: 12/31/2030': 'Monat zuerst: 12/31/2030',
  'With a decimal point: 1,234.56': 'Mit Dezimalpunkt: 1,234.56',
  'With a decimal comma: 1.234,56': 'Mit Dezimalkomma: 1.234,56',
  '“{text}” can be read in two ways.': '„{text}“ lässt sich auf zwei Arten lesen.',
  '“{text}” in line {line} can be read in two ways.':
    '„{text}“ in Zeile {line} lässt sich auf zwei Arten lesen.',
  'Say how to read the file, and preview it again.':
    'Geben Sie an, wie die Datei zu lesen ist, und öffnen Sie die Vorschau erneut.',
  'A spreadsheet seems to have dropped digits from “{text}”. Format the column as text, and enter the value again.':
    'Eine Tabellenkalkulation hat offenbar Ziffern aus „{text}“ entfernt. Formatieren Sie die Spalte als Text und geben Sie den Wert erneut ein.',
  'Line {line} has the same key.': 'Zeile {line} hat denselben Schlüssel.',
  '“{text}” is in no column. Give it a header, or put quotes around a cell that has a comma.':
    '„{text}“ steht in keiner Spalte. Ergänzen Sie eine Überschrift oder setzen Sie Zellen mit Komma in Anführungszeichen.',
  'The line ends before the column “{header}”.': 'Die Zeile endet vor der Spalte „{header}“.',
  'Only {value} is allowed here.': 'Hier ist nur {value} erlaubt.',
  'An import cannot change this column.': 'Ein Import kann diese Spalte nicht ändern.',
  'No row of {table} has the key or the name “{text}”.':
    'Keine Zeile von {table} hat den Schlüssel oder Namen „{text}“.',
  'No row of {table} has the key “{name}”, and there are too many to find one by name.':
    'Keine Zeile von {table} hat den Schlüssel „{name}“, und für eine Suche nach dem Namen sind es zu viele.',
  'The key {key} belongs to “{title}”, not to “{name}”.':
    'Der Schlüssel {key} gehört zu „{title}“, nicht zu „{name}“.',
  '“{name}” fits several rows of {table}, such as {first} and {second}. Give the key in a column named {column}.':
    '„{name}“ passt zu mehreren Zeilen von {table}, etwa {first} und {second}. Geben Sie den Schlüssel in einer Spalte namens {column} an.',
  'New rows: {new}. Changed: {changed}. Unchanged: {unchanged}. Bad lines: {bad}.':
    'Neue Zeilen: {new}. Geändert: {changed}. Unverändert: {unchanged}. Fehlerhaft: {bad}.',
  'Imported. New rows: {new}. Changed: {changed}. Unchanged: {unchanged}.':
    'Importiert. Neue Zeilen: {new}. Geändert: {changed}. Unverändert: {unchanged}.',
  'Nothing is written until you press Import.':
    'Es wird nichts geschrieben, bis Sie auf Importieren drücken.',
  'There is nothing to import.': 'Es gibt nichts zu importieren.',
  'Nothing can be imported while a line is bad. Correct the file, and preview it again.':
    'Solange eine Zeile fehlerhaft ist, kann nichts importiert werden. Korrigieren Sie die Datei und öffnen Sie die Vorschau erneut.',
  'Nothing was imported, because the rows or the file have changed since the preview. This is the new preview.':
    'Es wurde nichts importiert, weil sich die Zeilen oder die Datei seit der Vorschau geändert haben. Dies ist die neue Vorschau.',
  'Download the whole preview': 'Ganze Vorschau herunterladen',
  'The download has the other {count}.': 'Die übrigen {count} stehen in der ganzen Vorschau.',
  'Bad lines': 'Fehlerhafte Zeilen',
  'Changed rows': 'Geänderte Zeilen',
  'New rows': 'Neue Zeilen',
  'Line {line}': 'Zeile {line}',
  'Line {line}: {title}': 'Zeile {line}: {title}',
  Line: 'Dateizeile',
  Result: 'Ergebnis',
  Column: 'Spalte',
  'Old value': 'Alter Wert',
  'New value': 'Neuer Wert',
  New: 'Neu',

  // The menu, signing in, and error pages
  Menu: 'Menü',
  'Find in the menu': 'Im Menü suchen',
  'Skip to content': 'Zum Inhalt springen',
  Breadcrumbs: 'Navigationspfad',
  'There are no tables to show.': 'Es gibt keine Tabellen zum Anzeigen.',
  'These schemas have tables, but are not on the search path: {names}.':
    'Diese Schemas haben Tabellen, liegen aber nicht im Suchpfad: {names}.',
  'To show them, give `admin()` the option `schemas: true`, or run `baton admin` with `--all-schemas`.':
    'Um sie anzuzeigen, geben Sie `admin()` die Option `schemas: true` oder starten Sie `baton admin` mit `--all-schemas`.',
  'Signed in as {name}': 'Angemeldet als {name}',
  'Sign out': 'Abmelden',
  'Please sign in.': 'Bitte melden Sie sich an.',
  'Your session has ended': 'Ihre Sitzung ist abgelaufen',
  'Nothing was saved. Sign in, then come back to this tab and continue.':
    'Es wurde nichts gespeichert. Melden Sie sich an, kehren Sie zu diesem Tab zurück und fahren Sie fort.',
  'Sign in, in a new tab': 'In einem neuen Tab anmelden',
  Continue: 'Fortfahren',
  'Your session had ended, so nothing was saved. Check the form and send it again.':
    'Ihre Sitzung war abgelaufen, daher wurde nichts gespeichert. Prüfen Sie das Formular und senden Sie es erneut.',
  'Your session had ended, so nothing was saved. If you chose a file, choose it again. Then send the form again.':
    'Ihre Sitzung war abgelaufen, daher wurde nichts gespeichert. Falls Sie eine Datei gewählt hatten, wählen Sie sie erneut. Senden Sie dann das Formular noch einmal.',
  'Not allowed': 'Nicht erlaubt',
  'You do not have the permission for this.': 'Dafür fehlt Ihnen die Berechtigung.',
  'Not found': 'Nicht gefunden',
  'There is no such page. If it was a row, someone may have deleted it.':
    'Diese Seite gibt es nicht. Falls es eine Zeile war, hat sie vielleicht jemand gelöscht.',
  Error: 'Fehler',
  'This request could not be carried out.': 'Diese Anfrage konnte nicht ausgeführt werden.',
  'Too large': 'Zu groß',
  'The file or the text is larger than this form takes.':
    'Die Datei oder der Text ist zu groß für dieses Formular.',
  'The request came from another site.': 'Die Anfrage kam von einer anderen Website.',
  'The request came from another site: its Origin is not this host.':
    'Die Anfrage kam von einer anderen Website: Ihr Origin ist nicht dieser Host.',
  'The SecurityID token is missing or out of date. Reload the page and try again.':
    'Das Token SecurityID fehlt oder ist veraltet. Laden Sie die Seite neu und versuchen Sie es erneut.',
  "The form's cookie is missing. Allow cookies, reload the page and try again.":
    'Das Cookie des Formulars fehlt. Erlauben Sie Cookies, laden Sie die Seite neu und versuchen Sie es erneut.',
  'This form takes no POST.': 'Dieses Formular nimmt kein POST an.',
  'Send the form as urlencoded, multipart or JSON.':
    'Senden Sie das Formular als urlencoded, multipart oder JSON.',
  "The body must be an object with the form's fields.":
    'Der Inhalt der Anfrage muss ein Objekt mit den Feldern des Formulars sein.',
};
