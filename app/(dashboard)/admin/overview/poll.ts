/** An admin hears no events of other people's projects, and none tells of the load. */
export const POLL = { refetchInterval: 3000, staleTime: 0 };
