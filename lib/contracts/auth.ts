// Logging in, and the account.
import { z } from 'zod';
import { defineAction, READ_ONLY } from '../action';
import { LIMITS } from '../limits';
import { ROLES } from '../permissions';
import { id, name, nothing, ok, timestamp } from './common';

export const newPassword = z.string().min(LIMITS.passwordMinChars).max(LIMITS.passwordMaxChars);
const password = z.string().max(LIMITS.passwordMaxChars);

const credentials = z.object({ username: name, password });
export const user = z.object({ id, username: z.string(), role: z.enum(ROLES) });

export const login = z.object({ token: z.string(), expiresAt: timestamp });

export const authActions = {
  'auth.status': defineAction({
    summary: 'Tell whether the first password still has to be set',
    method: 'GET',
    path: '/auth/status',
    permission: 'public',
    audit: READ_ONLY,
    input: nothing,
    output: z.object({ needsSetup: z.boolean() }),
  }),
  'auth.setup': defineAction({
    summary: 'Create the first user, with the code from the one-time set-up link',
    method: 'POST',
    path: '/auth/setup',
    permission: 'public',
    audit: 'user.created',
    input: z.object({ code: z.string().max(200), username: name.default('admin'), password: newPassword }),
    output: user,
  }),
  'auth.login': defineAction({
    summary: 'Trade a password for a bearer token',
    method: 'POST',
    path: '/auth/login',
    permission: 'public',
    audit: 'user.login',
    input: credentials,
    output: login,
  }),
  'auth.redeemCode': defineAction({
    summary: 'Trade a sign-in code from another device for a bearer token',
    method: 'POST',
    path: '/auth/code',
    permission: 'public',
    audit: 'user.login',
    input: z.object({ code: z.string().max(200) }),
    output: login,
  }),
  'auth.logout': defineAction({
    summary: 'End this login and close its sockets',
    method: 'POST',
    path: '/auth/logout',
    permission: 'account:write',
    noKeys: true,
    audit: 'user.logout',
    input: nothing,
    output: ok,
  }),
  'auth.me': defineAction({
    summary: 'Get the user who is logged in',
    method: 'GET',
    path: '/auth/me',
    permission: 'account:read',
    audit: READ_ONLY,
    input: nothing,
    output: user.extend({ teamName: z.string().nullable(), hasRecoveryKey: z.boolean() }),
  }),
  'auth.changePassword': defineAction({
    summary: 'Change the password, which ends every login of the user, this one included',
    method: 'POST',
    path: '/auth/password',
    permission: 'account:write',
    noKeys: true,
    audit: 'user.password_changed',
    input: z.object({ currentPassword: password, newPassword }),
    output: ok,
  }),
  'auth.createRecoveryKey': defineAction({
    summary: 'Make a key that sets a forgotten password once; it is shown only now, and replaces the last',
    method: 'POST',
    path: '/auth/recovery-key',
    permission: 'account:write',
    noKeys: true,
    audit: 'user.recovery_key_created',
    input: z.object({ password }),
    output: z.object({ key: z.string() }),
  }),
  'auth.recover': defineAction({
    summary: 'Set a new password with the recovery key, which is then used up, and log in',
    method: 'POST',
    path: '/auth/recover',
    permission: 'public',
    audit: 'user.login',
    input: z.object({ username: name, key: z.string().max(200), newPassword }),
    output: login,
  }),
  'auth.resetPassword': defineAction({
    summary: "Set a password without the old one; only for the data folder's own credential",
    method: 'POST',
    path: '/auth/reset',
    permission: 'server:admin',
    noKeys: true,
    audit: 'user.password_reset',
    input: z.object({ username: name.optional(), password: newPassword }),
    output: user,
  }),
};
