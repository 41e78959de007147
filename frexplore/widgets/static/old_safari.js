// Built from frontend/src/old_safari.ts. Edit that, and run `npm run build`.
"use strict";(()=>{AbortSignal.any??=r=>{let n=new AbortController;for(let o of r)o.aborted?n.abort(o.reason):o.addEventListener("abort",()=>n.abort(o.reason),{once:!0});return n.signal};})();
