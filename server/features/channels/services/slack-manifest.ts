// The Slack app, as Slack makes it from a manifest. It sees only the direct messages that are sent to it.

export const SLACK_SCOPES = ['chat:write', 'im:history', 'files:read', 'reactions:write', 'users:read'];

const MANIFEST = {
  display_information: { name: 'Drover', description: 'Hear from your coding agents, and answer them.' },
  features: {
    bot_user: { display_name: 'Drover', always_online: true },
    app_home: { home_tab_enabled: false, messages_tab_enabled: true, messages_tab_read_only_enabled: false },
  },
  oauth_config: { scopes: { bot: SLACK_SCOPES } },
  settings: {
    event_subscriptions: { bot_events: ['message.im'] },
    interactivity: { is_enabled: true },
    socket_mode_enabled: true,
    token_rotation_enabled: false,
    org_deploy_enabled: false,
  },
};

export function slackManifest(): { manifest: string; url: string } {
  return {
    manifest: JSON.stringify(MANIFEST, null, 2),
    url: `https://api.slack.com/apps?new_app=1&manifest_json=${encodeURIComponent(JSON.stringify(MANIFEST))}`,
  };
}
