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

/** The line of the element at a path, or of the nearest one above it that exists. */
export function lineOf(root: XmlElement, path: string): number {
  let element = root;
  for (const step of path.split('/').slice(2)) {
    const [name = '', position = '1'] = step.split(/[[\]]/);
    const child = childrenNamed(element, name)[Number(position) - 1];
    if (!child) break;
    element = child;
  }
  return element.line;
}

/** The path of the info at an index of the model's array. */
export function infoPath(index: number): string {
  return `/alert/info[${index + 1}]`;
}
