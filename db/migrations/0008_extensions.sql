CREATE TABLE "extensions" (
	"name" text PRIMARY KEY NOT NULL,
	"owner_id" text NOT NULL,
	"version" text,
	"description" text,
	"source" json NOT NULL,
	"copy" text NOT NULL,
	"allow_scripts" boolean NOT NULL,
	"enabled" boolean NOT NULL,
	"declarations" json NOT NULL,
	"heard_event_id" bigint NOT NULL,
	"updated_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
ALTER TABLE "extensions" ADD CONSTRAINT "extensions_owner_id_users_id_fk" FOREIGN KEY ("owner_id") REFERENCES "public"."users"("id") ON DELETE no action ON UPDATE no action;