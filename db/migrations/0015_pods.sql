CREATE TABLE "pod_models" (
	"id" text PRIMARY KEY NOT NULL,
	"pod_id" text NOT NULL,
	"name" text NOT NULL,
	"model" text NOT NULL,
	"args" jsonb NOT NULL,
	"reasoning" boolean NOT NULL,
	"gpus" jsonb NOT NULL,
	"memory_share" double precision NOT NULL,
	"port" integer NOT NULL,
	"status" text NOT NULL,
	"message" text,
	"context_length" integer,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "pods" (
	"id" text PRIMARY KEY NOT NULL,
	"ssh" text NOT NULL,
	"host_key" text,
	"sealed_key" text,
	"sealed_hf_token" text,
	"cache_dir" text,
	"mount_command" text,
	"vllm_version" text,
	"setup" text DEFAULT 'none' NOT NULL,
	"setup_run" integer DEFAULT 0 NOT NULL,
	"vllm" text,
	"gpus" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"problem" text,
	"checked_at" timestamp (3) with time zone,
	"created_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
ALTER TABLE "pod_models" ADD CONSTRAINT "pod_models_pod_id_pods_id_fk" FOREIGN KEY ("pod_id") REFERENCES "public"."pods"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE UNIQUE INDEX "pod_models_name" ON "pod_models" USING btree ("pod_id","name");--> statement-breakpoint
CREATE UNIQUE INDEX "pod_models_port" ON "pod_models" USING btree ("pod_id","port");