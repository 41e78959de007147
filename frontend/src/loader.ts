// All that each widget carries in an editor. The kit comes once, in a model of its own.
import type { Model } from "./messages";

type Kit = typeof import("./widgets");
type Hosted = Model & { widget_manager: { get_model(id: string): Promise<Model> } };

async function render({ model, el }: { model: Hosted; el: HTMLElement }) {
  const holder = await model.widget_manager.get_model(model.get("kit") as string);
  const source = holder.get("source") as string;
  const page = window as { frexploreKits?: Map<string, Promise<Kit>> };
  page.frexploreKits ??= new Map();
  if (!page.frexploreKits.has(source)) {
    const address = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    page.frexploreKits.set(source, import(address));
  }
  return (await page.frexploreKits.get(source)!).render(model, el);
}

export default { render };
