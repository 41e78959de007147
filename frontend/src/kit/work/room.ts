// What a page tells its class's server.
import type { OverviewTraits, Receipt } from "../../messages";
import { pageConfig, xsrfToken } from "../page";
import type { View } from "../view";
import { partsOf, shareDone } from "./progress";
import { recordOf } from "./record";
import { markOf, studentOn } from "./students";

const OTHER_WAY =
  "Download your report, give it to your instructor another way, and tell them this.";

/** frexplore's own refusals say why. These are from whatever stands between. */
export function refusalByProxy(status: number, bytes: number) {
  if (status === 413) {
    return `At ${(bytes / 1e6).toFixed(1)} MB it is larger than the proxy in front of the server allows. ${OTHER_WAY} Or remove some kept figures, and try again.`;
  }
  if (status >= 502 && status <= 504)
    return `The proxy answers, but frexplore is not running behind it. ${OTHER_WAY}`;
  return `Something between you and frexplore answered in its place (status ${status}), such as a network's sign-in page. Try again, or download your report.`;
}

/** Returns the server's reply, or throws its refusal. */
async function post(address: string, text: string) {
  const { size } = new Blob([text]);
  const response = await fetch(`${pageConfig()!.baseUrl}room/${address}`, {
    method: "POST",
    body: text,
    headers: { "X-XSRFToken": xsrfToken() },
    // Half a minute, and as long again for each megabyte.
    signal: AbortSignal.timeout(Math.round(30_000 * (1 + size / 1e6))),
  }).catch(() => null);
  if (!response)
    throw new Error("The server cannot be reached. Try again, or download your report.");
  const reply = await response
    .json()
    .catch(() => ({ refused: refusalByProxy(response.status, size) }));
  if (reply.refused) throw new Error(reply.refused);
  return reply;
}

export const handIn = (report: string): Promise<Receipt> => post("hand-in", report);

/** Sends predictions, disc counts and progress as they change, and again in case of a restart. */
export function shareWithRoom(view: View<OverviewTraits>) {
  let waiting: number | undefined;
  let sent = "";

  function send(evenIfSame: boolean) {
    waiting = undefined;
    const { journal } = view;
    // “Not you?” may have been pressed only to go back to other work.
    if (journal.shelf && !studentOn(journal.shelf, view.get("lesson")).hasWork) return;
    const keys = [...journal.keys("prediction/"), ...journal.keys("record/discs/")];
    const parts = partsOf(journal, view.get("content"));
    const work = {
      ...Object.fromEntries(keys.map((key) => [key, journal.get<"prediction" | "record">(key)])),
      progress: Object.fromEntries(parts.map((part) => [part.name, shareDone(part)])),
    };
    const news = JSON.stringify({
      ...recordOf(view.get("lesson"), markOf(view.common), work),
      made: "",
    });
    if (evenIfSame || news !== sent) post("news", news).catch(() => {});
    sent = news;
  }

  view.journal.follow("", () => {
    waiting ??= window.setTimeout(() => send(false), 200);
  });
  const beat = setInterval(() => send(true), 20_000);
  view.onEnd(() => {
    clearTimeout(waiting);
    clearInterval(beat);
  });
}
