import { html } from 'koa-baton';
import { FormField } from 'koa-baton/forms';

/** Markup, and what a browser sends for the name A if nobody touches it. The browser suite checks that in Chromium. */
export const CONTROLS = [
  ['<select name=A><option>Tea<option selected>Caf&eacute;</select>', ['Café']],
  ['<select name=A><option> a&nbsp;\n <!-- c --> b&nbsp;</select>', ['a\u00a0 b\u00a0']],
  ['<select name=A><option><b>bold</b> text</option></select>', ['bold text']],
  ['<select name=A><optgroup disabled><option>a</optgroup><option>b</select>', ['b']],
  [
    '<select name=A multiple><option selected>a<option selected disabled>b<option selected>c</select>',
    ['a', 'c'],
  ],
  ['<input name=A value="&euro; &#128; &#x110000; &copy 1 ?a&copy=1">', ['€ € \ufffd © 1 ?a&copy=1']],
  ["<INPUT NAME=A title='>' value=a value=b>", ['a']],
  ['<textarea name=A>\n&lt;<input name=A>&hellip;</textarea>', ['<<input name=A>…']],
  ['<input name=A value=a disabled>', []],
  ['<fieldset disabled><legend><input name=A value=a></legend><p><input name=A value=b></fieldset>', ['a']],
  ['<template><template></template><input name=A value=a></template><!-- <input name=A value=b> -->', []],
  ['<input name=A value=a form=other>', []],
  ['<input name=A type=color value=#FFAA00>', ['#ffaa00']],
  ['<input name=A type=color value="no colour">', ['#000000']],
];

/** Shows that markup, and gives "edited" if its input is read as an edit. */
export const fieldWith = (markup) =>
  new (class extends FormField {
    parse = () => ['edited'];
    renderControl = () => html`${html.raw(markup)}<input name="B" value="b">`;
  })('A');
