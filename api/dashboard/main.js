import { connect } from './link/live.js';
import { mount } from './parts/dom.js';
import { steadyTaps } from './parts/taps.js';
import { watchForCues } from './screens/train/watch.js';
import { frame } from './shell/frame.js';
import { watchForAlarms } from './shell/sound.js';
import { applyTheme } from './shell/theme.js';

applyTheme();
steadyTaps();
mount(/** @type {HTMLElement} */ (document.getElementById('app')), frame);
watchForAlarms();
watchForCues();
connect();
