import { h, redraw } from '../parts/dom.js';
import { icon } from '../parts/marks.js';
import { recall, remember } from '../parts/stored.js';

const HALF_DISC = 'M12 4a8 8 0 100 16 8 8 0 000-16zM12 4v16M12 8h6.5M12 12h8M12 16h6.5';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');
const theme = () => recall('theme', systemIsDark.matches ? 'dark' : 'light');

export function applyTheme() {
  document.documentElement.dataset.theme = theme();
  redraw();
}

export function themeButton() {
  const other = theme() === 'dark' ? 'light' : 'dark';
  const onclick = () => {
    remember('theme', other);
    applyTheme();
  };
  return h('button.bare', { key: 'theme', 'aria-label': `Use the ${other} theme`, onclick }, icon(HALF_DISC));
}

systemIsDark.addEventListener('change', applyTheme);
