import { expect, test } from 'vitest';
import { inWords } from './failure';

test.each([
  ['429: {"message":"Slow down","code":null}', 'Slow down (429 Too Many Requests)'],
  ['529 {"type":"error","error":{"message":"Overloaded"}}', 'Overloaded (529)'],
  ['404 {"error":"No such model"}', 'No such model (404 Not Found)'],
  ['terminated', 'the connection was cut (terminated)'],
])('%s is put in words', (error, words) => expect(inWords(error)).toBe(words));

test.each(['500 {"message":', '400 {"detail":"Too long"}', '400 {"error":{}}', '502 <html>', 'No route'])(
  '%s stays as it is',
  (error) => expect(inWords(error)).toBe(error),
);
