// The rows of the table for chats. They share one chat, and run in order.
import { APPROVAL_CHECKS } from './checks/approvals';
import { CONVERSATION_CHECKS } from './checks/conversation';
import { inChat } from './checks/drover-tools';
import { EXTRA_CHECKS } from './checks/extras';
import { FAULT_CHECKS } from './checks/faults';
import { USAGE_CHECKS } from './checks/usage';

export const CHAT_CHECKS = {
  ...CONVERSATION_CHECKS,
  ...APPROVAL_CHECKS,
  ...FAULT_CHECKS,
  ...EXTRA_CHECKS,
  ...USAGE_CHECKS,
  "Drover's tools": inChat,
};
