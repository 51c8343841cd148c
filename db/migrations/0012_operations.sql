CREATE TABLE "machine_samples" (
	"minute" timestamp (3) with time zone PRIMARY KEY NOT NULL,
	"cpu_percent" real,
	"load" real NOT NULL,
	"memory_used_bytes" bigint NOT NULL,
	"disk_free_bytes" bigint NOT NULL,
	"sessions" integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX "events_owner" ON "events" USING btree ("owner_id","id");--> statement-breakpoint
CREATE INDEX "events_owner_type" ON "events" USING btree ("owner_id","type","id");--> statement-breakpoint
CREATE INDEX "events_owner_time" ON "events" USING btree ("owner_id","created_at","id");--> statement-breakpoint
CREATE INDEX "events_project_type" ON "events" USING btree ("project_id","type","id");--> statement-breakpoint
CREATE INDEX "events_project_time" ON "events" USING btree ("project_id","created_at","id");--> statement-breakpoint
CREATE INDEX "events_actor_kind" ON "events" USING btree ("actor_kind","id");--> statement-breakpoint
CREATE INDEX "events_actor_id" ON "events" USING btree ("actor_id","id");--> statement-breakpoint
CREATE INDEX "events_actor_name" ON "events" USING btree ("actor_name","id");--> statement-breakpoint
CREATE INDEX "sessions_position" ON "sessions" USING btree ("position");--> statement-breakpoint
CREATE INDEX "sessions_owner" ON "sessions" USING btree ("owner_id","position");--> statement-breakpoint
CREATE INDEX "sessions_owner_open" ON "sessions" USING btree ("owner_id","position") WHERE "sessions"."archived_at" is null;--> statement-breakpoint
CREATE INDEX "sessions_parent" ON "sessions" USING btree ("parent_id");--> statement-breakpoint
CREATE INDEX "sessions_tags" ON "sessions" USING gin ("tags");--> statement-breakpoint
CREATE INDEX "sessions_ended" ON "sessions" USING btree ("ended_at");