// Gives `soap` a method's arguments, by position, under whatever names the WSDL has for them.
import { convert } from '../../cap/convert.ts';
import type { Alert } from '../../cap/model.ts';
import { ALERT_FIELDS, type Field } from '../../cap/schema.ts';
import { escapeXml } from '../../cap/xml.ts';
import { SOAP_ENCODING } from '../soap/envelope.ts';
import { BEANS_NAMESPACE, type Method, type SimpleCog } from './service.ts';

export type Argument = string | Alert | readonly SimpleCog[];

/** What `soap` adds to the description of a type, beside its members. */
const NOT_MEMBERS = ['targetNSAlias', 'targetNamespace'];

/** `input` is how `soap` describes the method's parameters: each by its name, with `[]` after one that repeats. */
export function toParameters(method: Method, input: unknown, args: readonly Argument[], isEncoded: boolean): object {
  const parameters = membersOf(input);
  if (parameters.length !== args.length) {
    throw new Error(`the WSDL gives ${method} ${parameters.length} parameters, and the service has ${args.length}`);
  }
  const entries = args.map((argument, position): [string, unknown] => {
    const [name = '', type] = parameters[position] ?? [];
    const accessor = name.replace('[]', '');
    if (typeof argument === 'string') return [accessor, text(argument)];
    if ('identifier' in argument) return [accessor, struct(convert(argument, '1.1').alert, ALERT_FIELDS['1.1'])];

    const cogs = argument.map((cog) => ({ id: text(String(cog.id)), name: text(cog.name) }));
    if (isEncoded) return [accessor, { attributes: arrayOfCogs(cogs.length), item: cogs }];
    const item = membersOf(type).find(([member]) => member.endsWith('[]'))?.[0] ?? 'item';
    return [accessor, name === accessor ? { [item.replace('[]', '')]: cogs } : cogs];
  });
  return Object.fromEntries(entries);
}

function membersOf(description: unknown): [string, unknown][] {
  if (typeof description !== 'object' || description === null) return [];
  return Object.entries(description).filter(([name]) => !NOT_MEMBERS.includes(name));
}

/** Escaped here, since `soap` passes on untouched any text that looks like a CDATA section. */
function text(value: string): object {
  return { $xml: escapeXml(value) };
}

function struct(group: object, fields: readonly Field[]): object {
  const entries = fields.flatMap(({ name, content }): [string, unknown][] => {
    const value = (group as Record<string, unknown>)[name];
    const write = (each: unknown): object =>
      typeof content === 'function' ? text(each as string) : struct(each as object, content);
    return value === undefined ? [] : [[name, Array.isArray(value) ? value.map(write) : write(value)]];
  });
  return Object.fromEntries(entries);
}

function arrayOfCogs(length: number): Record<string, string> {
  return {
    'xmlns:soapenc': SOAP_ENCODING,
    'xmlns:beans': BEANS_NAMESPACE,
    'xsi:type': 'soapenc:Array',
    'soapenc:arrayType': `beans:SimpleCOG[${length}]`,
  };
}
