// Form controls, each with its label and its hint.
import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';

interface FieldProps<Value> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
  hint?: ComponentChildren;
  disabled?: boolean;
}

function Field(props: { id: string; label: string; hint: ComponentChildren; children: VNode }): VNode {
  return (
    <div class="field">
      <label for={props.id}>{props.label}</label>
      {props.children}
      <p class="hint" id={`${props.id}-hint`}>
        {props.hint}
      </p>
    </div>
  );
}

export function TextField(props: FieldProps<string> & { rows?: number; search?: boolean; lang?: string }): VNode {
  const { label, value, onChange, hint, disabled, rows, lang } = props;
  const id = useId();
  const onInput = (event: { currentTarget: { value: string } }): void => onChange(event.currentTarget.value);
  const shared = { id, value, disabled, lang, onInput, 'aria-describedby': `${id}-hint` };
  return (
    <Field id={id} label={label} hint={hint}>
      {rows ? (
        <textarea rows={rows} {...shared} />
      ) : props.search ? (
        <input type="search" {...shared} />
      ) : (
        <input type="text" {...shared} />
      )}
    </Field>
  );
}

export type Choice<Value> = Value | readonly [value: Value, label: string];

export function PickList<Value extends string>(
  props: FieldProps<Value> & { choices: readonly Choice<Value>[] },
): VNode {
  const { label, value, onChange, hint, disabled, choices } = props;
  const id = useId();
  return (
    <Field id={id} label={label} hint={hint}>
      <select
        id={id}
        value={value}
        disabled={disabled}
        aria-describedby={`${id}-hint`}
        onChange={(event) => onChange(event.currentTarget.value as Value)}
      >
        {choices.map((choice) => {
          const [each, words] = typeof choice === 'string' ? [choice, choice] : choice;
          return (
            <option key={each} value={each}>
              {words}
            </option>
          );
        })}
      </select>
    </Field>
  );
}

export function Tick(props: { checked: boolean; onChange: (on: boolean) => void; children: ComponentChildren }): VNode {
  return (
    <label class="tick">
      <input
        type="checkbox"
        checked={props.checked}
        onChange={(event) => props.onChange(event.currentTarget.checked)}
      />
      <span>{props.children}</span>
    </label>
  );
}

/** The list with an item put in or taken out. */
export function withItem<Item>(list: readonly Item[], item: Item, isIn = !list.includes(item)): Item[] {
  const others = list.filter((each) => each !== item);
  return isIn ? [...others, item] : others;
}
