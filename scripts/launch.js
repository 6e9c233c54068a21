// Runs `claimflow` from a checkout, in this same process, so that signals reach it.
import './make-ready.js';

await import(new URL('../dist/claimflow.js', import.meta.url).href);
