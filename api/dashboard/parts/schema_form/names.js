// A key ends in its unit, as in `stack_f`. This words it for a label: Stack (°F).

const pairs = (/** @type {string} */ text) =>
  new Map(text.split(/,\s*/).map((pair) => /** @type {[string, string]} */ (pair.trim().split('='))));

const UNITS = pairs(`pct=%, ppm=ppm, ppb=ppb, f=°F, c=°C, deg=°, mrad=mrad, s=s, minutes=minutes, upoise=µP,
  in=in., m=m, cm=cm, nm=nm, ft2=ft², m2=m², ft3=ft³, m3=m³, l=L, ml=ml, scf=scf, scm=scm, dscf=dscf, dscm=dscm,
  inh2o=in. H₂O, inhg=in. Hg, mmh2o=mm H₂O, mmhg=mm Hg, psig=psig, g=g, mg=mg, ug=µg, lb=lb, meq=meq,
  fps=ft/s, fpm=ft/min, mps=m/s, cfm=cfm, acfm=acfm, scfm=scfm, dscfm=dscfm, acmm=m³/min, dscmm=dscm/min, lpm=L/min,
  lb_hr=lb/hr, kg_hr=kg/hr, mmbtu_hr=MMBtu/hr, lb_mmbtu=lb/MMBtu, dscf_mmbtu=dscf/MMBtu, scf_mmbtu=scf/MMBtu,
  btu_scf=Btu/scf, gr_dscf=gr/dscf, lb_dscf=lb/dscf, lb_scf=lb/scf, lb_ft3=lb/ft³, mg_dscm=mg/dscm, ug_m3=µg/m³,
  g_per_ml=g/ml, mg_per_ml=mg/ml, per_l=1/L, per_ppm=1/ppm, per_l_ppm=1/(L·ppm), ft5_lb_s=ft⁵/(lb·s)`);

const WORDS = pairs(`o2=O₂, co=CO, co2=CO₂, n2=N₂, no=NO, no2=NO₂, nox=NOx, so2=SO₂, ch4=CH₄, nmoc=NMOC, c1=as C₁,
  dp=ΔP, dh=ΔH, sqrt=root, vm=Vm, vw=Vw, y=Y, yqa=Yqa, cp=Cp, fd=Fd, fc=Fc, k=K, cems=CEMS, rata=RATA, baf=BAF, pct=%,
  ok=OK, mol=molecular, temp=temperature, 12co2=at 12 % CO₂, alpha1=α₁, alpha2=α₂, beta1=β₁, beta2=β₂, gamma=γ, theta=θ`);

// The shortest name that leaves a unit, so that `lb_hr` is found before `hr`. A basis may follow the unit.
const PARTS = new RegExp(`^(?:(.+?)_)??(${[...UNITS.keys()].join('|')})(_at_reference_\\w+|_12co2)?$`);

/** @param {string} key @returns {{label: string, unit?: string}} */
export function named(key) {
  // What comes in, and not inches.
  const [, name, unit, basis = ''] = (!key.endsWith('fraction_in') && key.match(PARTS)) || [];
  if (!unit) return { label: phrase(key) };
  if (name) return { label: phrase(name + basis), unit: (key.startsWith('sqrt_') ? '√' : '') + UNITS.get(unit) };
  return { label: unit === 'minutes' ? 'Minutes' : `${UNITS.get(unit)} ${worded(basis)}`.trim() };
}

/** The label with its unit. @param {string} key */
export function titled(key) {
  const { label, unit } = named(key);
  return unit ? `${label} (${unit})` : label;
}

/** A description with the keys in it as their labels. @param {string} [text] */
export const withLabels = (text) =>
  text?.replaceAll('`', '').replace(/\b[a-z][a-z0-9]+(_[a-z0-9]+)+\b/g, (key) => `“${titled(key)}”`);

const worded = (/** @type {string} */ key) =>
  key
    .split('_')
    .map((word) => WORDS.get(word) ?? word)
    .join(' ')
    .replace(/^ΔH at$/, 'ΔH@')
    .trim();

/** The words of a key, with no unit taken out. @param {string} key */
export const phrase = (key) => worded(key).replace(/^[a-z]/, (letter) => letter.toUpperCase());
