import { untilAborted } from '#shared/abort.ts';
import type { CallContext } from '#shared/contract/declare.ts';
import { accountMode, parCurrency } from '#shared/trading/accounts.ts';
import { big, decimal } from '#shared/trading/decimal.ts';
import type { AccountView, TradingOverview } from '#shared/trading/overview.ts';
import type { Secrets } from '../../storage/secrets.ts';
import type { Desk } from '../desk.ts';
import type { Desks } from '../desks.ts';
import type { AccountStore } from './account-store.ts';

const FIGURES = ['equity', 'exposure', 'unrealised', 'realised', 'today', 'realisedToday'] as const;
const SHORTEST_GAP = 100;

async function accountView(desk: Desk, accounts: AccountStore): Promise<AccountView> {
  const { account, link, reconciler } = desk;
  // Paper balances move with every price, and cost nothing to ask for.
  const balances = account.kind === 'paper' ? await desk.broker.balances() : reconciler.balances;
  return {
    account,
    mode: accountMode(account),
    connection: link.state,
    problem: link.problem,
    keys: account.kind === 'paper' ? 'none' : accounts.keySource(account.name),
    balances,
    ...desk.valuation.totals(balances),
    foreignOrders: [...reconciler.foreignOrders.values()].flat(),
  };
}

export async function overview(
  desks: Desks,
  accounts: AccountStore,
  secrets: Secrets,
): Promise<TradingOverview> {
  const views = await Promise.all(desks.all().map((desk) => accountView(desk, accounts)));
  const totals = new Map<string, TradingOverview['totals'][number]>();
  for (const { mode, totals: own } of views) {
    const currency = parCurrency(own.currency);
    const before = totals.get(`${mode} ${currency}`);
    const added = { ...own, mode, currency };
    for (const figure of FIGURES) added[figure] = decimal(big(own[figure]).plus(before?.[figure] ?? 0));
    totals.set(`${mode} ${currency}`, added);
  }
  return {
    accounts: views,
    totals: [...totals.values()],
    positions: desks.all().flatMap((desk) => desk.valuation.positions()),
    haltedAt: desks.haltedAt,
    secrets: secrets.state(),
  };
}

/** Sends the overview now, and after each change, at most ten times a second. */
export async function streamOverview(
  desks: Desks,
  read: () => Promise<TradingOverview>,
  { signal, update }: CallContext<TradingOverview>,
): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  let sentAt = 0;
  let stop = () => {};
  await new Promise<void>((resolve, reject) => {
    const send = () => {
      timer = undefined;
      sentAt = performance.now();
      read().then((value) => signal.aborted || update(value), reject);
    };
    stop = desks.changes.on(() => {
      timer ??= setTimeout(send, Math.max(0, sentAt + SHORTEST_GAP - performance.now()));
    });
    send();
    untilAborted(signal).then(resolve);
  }).finally(() => {
    stop();
    clearTimeout(timer);
  });
}
