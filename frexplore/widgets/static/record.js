// One record of a student's work serves the report, the hand-in and the class's board.
// classroom/record.py reads it.
const RECORD_FORMAT = 1;

const [BEGIN, END] = ["FREXPLORE-RECORD-BEGIN", "FREXPLORE-RECORD-END"];

// Tells one student's records from another's, and says nothing of whose they are.
function studentMark() {
  if (!everyLesson().get("student")) everyLesson().set("student", randomMark());
  return everyLesson().get("student");
}

function recordOf(lesson, keys, { name = "", number, formerly } = {}) {
  const journal = journalAt(lesson);
  const work = Object.fromEntries(keys.map((key) => [key, journal.get(key)]));
  return { format: RECORD_FORMAT, lesson, student: studentMark(), name, number, formerly, made: new Date().toISOString(), work };
}

// A course site may strip scripts and attributes from a report, but it keeps the words.
function recordAsWords(record) {
  const json = JSON.stringify(record, (key, value) => (key === "frames" ? [] : value));
  const encoded = btoa(Array.from(new TextEncoder().encode(json), (byte) => String.fromCharCode(byte)).join(""));
  return [BEGIN, ...encoded.match(/.{1,76}/g), END].join("\n");
}

function jsonInWords(words) {
  const encoded = words.slice(words.lastIndexOf(BEGIN) + BEGIN.length).split(END)[0];
  return new TextDecoder().decode(Uint8Array.from(atob(encoded.replace(/\s/g, "")), (letter) => letter.charCodeAt(0)));
}

// frexplore's own refusals say why. These are from whatever stands between.
function refusalByProxy(status, bytes) {
  const otherWay = "Download your report, give it to your instructor another way, and tell them this.";
  if (status === 413) return `At ${(bytes / 1e6).toFixed(1)} MB it is larger than the proxy in front of the server allows. Remove some kept figures and try again. Or: ${otherWay}`;
  if (status >= 502 && status <= 504) return `The proxy answers, but frexplore is not running behind it. ${otherWay}`;
  return `Something between you and frexplore answered in its place (status ${status}), such as a network's sign-in page. Try again, or download your report.`;
}

// Returns the server's reply, or throws its refusal.
async function tellRoom(address, text) {
  const body = new Blob([text]);
  const response = await fetch(`${pageConfig().baseUrl}room/${address}`, { method: "POST", body, headers: { "X-XSRFToken": xsrfToken() } }).catch(() => null);
  if (!response) throw new Error("The server cannot be reached. Try again, or download your report.");
  const reply = await response.json().catch(() => ({ refused: refusalByProxy(response.status, body.size) }));
  if (reply.refused) throw new Error(reply.refused);
  return reply;
}

// Sends predictions, disc counts and progress as they change, and again in case the server has restarted.
function shareWithRoom(lesson, progress) {
  const journal = journalAt(lesson);
  let [waiting, sent] = [null, ""];
  const send = (always) => {
    waiting = null;
    const record = recordOf(lesson, [...journal.keys("prediction/"), ...journal.keys("record/discs/")]);
    const news = JSON.stringify({ ...record, made: "", work: { ...record.work, progress: progress() } });
    if (always || news !== sent) tellRoom("news", (sent = news)).catch(() => {});
  };
  const stop = journal.follow("", () => (waiting ??= setTimeout(send, 200)));
  const beat = setInterval(() => send(true), 20_000);
  return () => (stop(), clearTimeout(waiting), clearInterval(beat));
}

// Reads the record in a report's HTML, without running or fetching anything in it.
function recordIn(html, lesson) {
  const page = new DOMParser().parseFromString(html, "text/html");
  const [script, words] = [page.getElementById("frexplore-record")?.textContent.trim(), page.body.textContent];
  if (!script && !words.includes(BEGIN)) {
    throw new Error(html.includes("Lab report: ") ? "That report holds no data to load. It is from an earlier frexplore, or a course site has cleaned it." : "That file is not a lab report.");
  }
  const damaged = new Error("That report is damaged.");
  let record;
  try {
    record = JSON.parse(script || jsonInWords(words));
  } catch {
    throw damaged;
  }
  if (record?.format > RECORD_FORMAT) throw new Error("That report is from a newer frexplore.");
  if (record?.format !== RECORD_FORMAT || !record.work || typeof record.work !== "object") throw damaged;
  if (record.lesson !== lesson) throw new Error(`That report is for another lesson, “${String(record.lesson).slice(0, 40).replaceAll("_", " ")}”. Load it there.`);
  return record;
}
