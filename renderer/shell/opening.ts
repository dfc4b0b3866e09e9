import { create } from 'zustand';

const LONGEST_WAIT = 1500;

/** At the start the charts have the processor to themselves: other panels are built once one is drawn. */
export const useOpening = create(() => ({ isOver: false }));

export function endOpening(): void {
  if (useOpening.getState().isOver) return;
  // After the frame that shows the chart.
  setTimeout(() => useOpening.setState({ isOver: true }));
}

export function afterOpening(work: () => void): void {
  useOpening.subscribe((now, before) => now.isOver && !before.isOver && work());
}

export function beginOpening(showsChart: boolean): void {
  if (showsChart) setTimeout(endOpening, LONGEST_WAIT);
  else endOpening();
}
