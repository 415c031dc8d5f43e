/** The text of each script in `client/`, by its file name. `scripts/build.js` writes the module. */
export declare const CLIENT_SCRIPTS: Readonly<Record<string, string>>;
