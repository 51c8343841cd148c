DROP INDEX "events_actor_kind";--> statement-breakpoint
DROP INDEX "events_actor_id";--> statement-breakpoint
DROP INDEX "events_actor_name";--> statement-breakpoint
CREATE INDEX "audit_notes_type" ON "audit_notes" USING btree ("type","created_at","id");--> statement-breakpoint
CREATE INDEX "audit_notes_user" ON "audit_notes" USING btree ("actor_user_id","created_at","id");--> statement-breakpoint
CREATE INDEX "audit_notes_actor_id" ON "audit_notes" USING btree ("actor_id","created_at","id");--> statement-breakpoint
CREATE INDEX "audit_notes_actor_name" ON "audit_notes" USING btree ("actor_name","created_at","id");--> statement-breakpoint
CREATE INDEX "audit_notes_key" ON "audit_notes" USING btree ("actor_key_id","created_at","id");--> statement-breakpoint
CREATE INDEX "audit_notes_address" ON "audit_notes" USING btree ("address","created_at","id");--> statement-breakpoint
CREATE INDEX "audit_notes_project" ON "audit_notes" USING btree ("project_id","created_at","id");--> statement-breakpoint
CREATE INDEX "audit_notes_session" ON "audit_notes" USING btree ("session_id","created_at","id");--> statement-breakpoint
CREATE INDEX "events_type_time" ON "events" USING btree ("type","created_at","id");--> statement-breakpoint
CREATE INDEX "events_user" ON "events" USING btree ("actor_user_id","created_at","id") WHERE "events"."actor_user_id" is not null;--> statement-breakpoint
CREATE INDEX "events_key" ON "events" USING btree ("actor_key_id","created_at","id") WHERE "events"."actor_key_id" is not null;--> statement-breakpoint
CREATE INDEX "events_address" ON "events" USING btree ("address","created_at","id") WHERE "events"."address" is not null;--> statement-breakpoint
CREATE INDEX "events_actor_kind" ON "events" USING btree ("owner_id","actor_kind","created_at","id");--> statement-breakpoint
CREATE INDEX "events_actor_id" ON "events" USING btree ("actor_id","created_at","id");--> statement-breakpoint
CREATE INDEX "events_actor_name" ON "events" USING btree ("actor_name","created_at","id");