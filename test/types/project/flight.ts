export interface Flight {
  origin: string;
  delay: number | null;
  distance: number;
  date: Date;
  id: bigint;
  gate?: string;
  plane: { model: string; seats: number } | null;
}
