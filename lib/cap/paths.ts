import { canRepeat } from './schema.ts';
import type { XmlElement } from './xml.ts';

const FEW_CHILDREN = 200;
const byName = new WeakMap<XmlElement, Map<string, XmlElement[]>>();

/** A large element is indexed, so that many findings do not each search it. An index keeps its tree alive longer. */
function childrenNamed(parent: XmlElement, name: string): XmlElement[] {
  const { children = [] } = parent;
  if (children.length <= FEW_CHILDREN) return children.filter((child) => child.name === name);

  let index = byName.get(parent);
  if (!index) {
    byName.set(parent, (index = new Map<string, XmlElement[]>()));
    for (const child of children) {
      const siblings = index.get(child.name);
      if (siblings) siblings.push(child);
      else index.set(child.name, [child]);
    }
  }
  return index.get(name) ?? [];
}

export function pathOf(element: XmlElement): string {
  const { parent, name } = element;
  if (!parent) return `/${name.slice(0, 80)}`;
  const position = canRepeat(name) ? `[${childrenNamed(parent, name).indexOf(element) + 1}]` : '';
  return `${pathOf(parent)}/${name.slice(0, 80)}${position}`;
}

/**
 * The place in the document of a path into the model, whose arrays lack the elements that were left out.
 * Where there is no such element, the line is that of the nearest one above it.
 */
export function locate(root: XmlElement, modelPath: string): { path: string; line: number } {
  const steps = modelPath.split('/');
  let element = root;
  for (let at = 2; at < steps.length; at++) {
    const [name = '', position] = (steps[at] as string).split(/[[\]]/);
    const siblings = childrenNamed(element, name);
    let wanted = Number(position ?? 1);
    const index = siblings.findIndex(({ isLeftOut }) => !isLeftOut && --wanted === 0);
    if (index < 0) break;
    element = siblings[index] as XmlElement;
    if (position !== undefined) steps[at] = `${name}[${index + 1}]`;
  }
  return { path: steps.join('/'), line: element.line };
}

/** The line of the element at a path into the model, or of the nearest one above it that exists. */
export function lineOf(root: XmlElement, path: string): number {
  return locate(root, path).line;
}

/** The path of the info at an index of the model's array. */
export function infoPath(index: number): string {
  return `/alert/info[${index + 1}]`;
}
