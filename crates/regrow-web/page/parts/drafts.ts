// What the user has entered into forms. It may be secret, so it is kept in memory only: it outlasts
// the Back button, and a reload can only be warned of.

const drafts = new Map<string, object>();
let isEdited = false;

/** The values of the form `name`, which start as `blank`. */
export function draft<Values extends object>(name: string, blank: Values): Values {
  if (!drafts.has(name)) drafts.set(name, blank);
  return drafts.get(name) as Values;
}

/** As `draft`, for a form that the files fill in: a field follows `filled` until the user changes it. */
export function prefilled<Values extends object>(name: string, filled: Values): Values {
  const [values, before] = [draft(name, { ...filled }), draft(`${name} filled`, { ...filled })];
  for (const key in filled) if (values[key] === before[key]) values[key] = filled[key];
  Object.assign(before, filled);
  return values;
}

/** For a form whose contents have been taken. */
export function dropDraft(name: string): void {
  drafts.delete(name);
}

export function noteEdit(): void {
  isEdited = true;
}

export const hasEdits = () => isEdited;

export function forgetDrafts(): void {
  drafts.clear();
  isEdited = false;
}
