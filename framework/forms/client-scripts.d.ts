/** The text of each script in `client/`, by its file name. `scripts/after-build.js` writes the module. */
export declare const CLIENT_SCRIPTS: Readonly<Record<string, string>>;
