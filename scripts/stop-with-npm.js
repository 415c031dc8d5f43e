// Loaded with `node --import` in front of a server that an npm script starts. npm passes SIGTERM to the script's
// shell, and some shells, such as Debian's, end without passing it on. The server then finds itself with a new parent.
const shell = process.ppid;

const timer = setInterval(() => {
  if (process.ppid === shell) return;
  clearInterval(timer);
  process.kill(process.pid, 'SIGTERM');
}, 100).unref();
