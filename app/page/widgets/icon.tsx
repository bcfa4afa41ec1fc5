import type { JSX } from "preact";

const PATHS = {
  play: "M8 5.5v13l11-6.5z",
  pause: "M8.5 5.5v13M15.5 5.5v13",
  step: "M6 6v12l9-6zM18.5 6v12",
  reset: "M5 12a7 7 0 1 0 2.3-5.2L5 9M5 4.5V9h4.5",
  move: "M12 3v18M3 12h18M9.5 5.5 12 3l2.5 2.5M9.5 18.5 12 21l2.5-2.5M5.5 9.5 3 12l2.5 2.5M18.5 9.5 21 12l-2.5 2.5",
  brush: "M10.5 13.5 19 4l1.5 1.5-8 9.5M4 20c2 0 2-1.5 2-3a3 3 0 1 1 3 3z",
  reshape: "M3.5 17h3v3h-3zM17.5 17h3v3h-3zM10.5 4h3v3h-3zM6 17c3-8 9-8 12 0",
  link: "M10 14l4-4M11 7l1.5-1.5a4.2 4.2 0 0 1 6 6L17 13M13 17l-1.5 1.5a4.2 4.2 0 0 1-6-6L7 11",
  open: "M4 7.5V18h16V9h-8l-2-3H4z",
  gauge: "M5.5 18a8 8 0 1 1 13 0M12 14l3.5-4.5",
  close: "M7 7l10 10M17 7 7 17",
  plus: "M12 6v12M6 12h12",
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class={`icon ${name}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

export function IconButton({
  icon,
  label,
  onClick,
  pressed,
  disabled,
}: {
  icon: IconName;
  label: string;
  onClick(): unknown;
  pressed?: boolean;
  disabled?: boolean;
}): JSX.Element {
  return (
    <button
      type="button"
      class="icon-button"
      aria-label={label}
      title={label}
      aria-pressed={pressed}
      disabled={disabled}
      onClick={onClick}
    >
      <Icon name={icon} />
    </button>
  );
}
