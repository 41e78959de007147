// Loading a report: whose it is, and how it joins the work that they have here already.
// What a student has committed to, or been shown, is not taken back by an older report.
const ON_RECORD = ["prediction", "key", "goal", "seen", "skipped"];
const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

function isSameStudent(student, record) {
  const plain = (text) => String(text ?? "").normalize().trim().toLowerCase().replace(/\s+/g, " ");
  const [ours, theirs] = [student, record].map(({ name, number }) => ({ name: plain(name), number: plain(number) }));
  if (ours.number && theirs.number) return ours.number === theirs.number;
  if (ours.name && ours.name === theirs.name) return true;
  if (student.mark !== record.student) return false;
  return !ours.name || !theirs.name || student.formerly.map(plain).includes(theirs.name);
}

function shelfFor(record) {
  const present = studentOn(openShelf(), record.lesson);
  const known = [present, ...allStudents(record.lesson)].find((student) => isSameStudent(student, record));
  if (known) return known.shelf;
  const isFree = !present.hasWork && !(present.name && record.name);
  return isFree ? present.shelf : newShelf();
}

// Whether one state of a mystery has all that another has.
const reaches = (one, other) =>
  one.seed === other.seed && isSame(one.moves.slice(0, other.moves.length), other.moves) && (other.answer === null || (one.answer === other.answer && one.moves.length === other.moves.length));

// Returns the items to write, and apart from them those that would replace different work.
function joinWork(here, loaded) {
  const [changes, clashes] = [{}, {}];
  const hasCases = Object.keys(loaded).some((key) => key.startsWith("mystery/"));
  for (const [key, item] of Object.entries(here)) {
    if (hasCases && key.startsWith("mystery/") && !item.moves.length) changes[key] = undefined;
  }
  for (const [key, item] of Object.entries(loaded)) {
    const [own, [kind, round]] = [here[key], key.split("/")];
    if (!own) changes[key] = item;
    else if (kind === "mystery") {
      if (reaches(item, own)) changes[key] = { ...own, ...item };
      else changes[key] = { ...own, loaded_over: true };
      if (!reaches(item, own) && !reaches(own, item)) changes[`${key}-loaded`] = item;
    } else if (kind === "prediction" && own.choice !== item.choice) changes[`earlier/${round}/loaded`] = item;
    else if (["answer", "record"].includes(kind) && !isSame(own, item)) clashes[key] = item;
    else if (!ON_RECORD.includes(kind)) changes[key] = item;
  }
  return { changes, clashes };
}

// Returns the shelf that now holds the report's work.
async function loadReport(file, lesson, content, agreed) {
  if (file.size > 20e6) throw new Error("That file is too large to be a lab report.");
  const record = recordIn(await file.text(), lesson);
  const loaded = Object.fromEntries(Object.entries(record.work).filter(([, item]) => item));
  const keys = (start) => Object.keys(loaded).filter((key) => key.startsWith(start)).sort();
  try {
    reportPage({ get: (key) => loaded[key] ?? null, keys }, content, record);
  } catch {
    throw new Error("That report is damaged.");
  }
  const shelf = shelfFor(record);
  const [journal, common] = [journalAt(lesson, shelf), journalAt("all", shelf)];
  const { changes, clashes } = joinWork(Object.fromEntries(journal.keys("").map((key) => [key, journal.get(key)])), loaded);
  const count = Object.keys(clashes).length;
  const question = `${count === 1 ? "One answer" : `${count} answers`} in this browser and in the report differ${count === 1 ? "s" : ""}. Replace this browser's with the report's?`;
  if (count && !(await agreed(question, "Replace"))) throw new Error("Nothing was loaded.");
  delete changes.name;
  for (const [key, item] of Object.entries({ ...changes, ...clashes })) journal.set(key, item);
  const { name, number } = studentOn(shelf, lesson);
  if (!name && typeof record.name === "string") common.set("name", record.name || undefined);
  if (!number && typeof record.number === "string") common.set("number", record.number || undefined);
  if (Array.isArray(record.formerly) && record.formerly.length) common.set("formerly", record.formerly.map(String));
  if (typeof record.student === "string") common.set("student", record.student);
  return shelf;
}
