import { hash, randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { type WebSocket, WebSocketServer } from 'ws';
import { decodeWire, encodeWire, WRONG_TOKEN } from '#shared/contract/wire.ts';
import { messageOf, UserError } from '#shared/errors.ts';
import { installation } from '../../installation.ts';
import type { Workstation } from '../../workstation.ts';
import { ApiSwitch, isApiRequest, stopListening } from '../api/switch.ts';
import { Connection } from '../connection.ts';
import { removeInstance, writeInstance } from '../instance-file.ts';
import { rendererFile } from '../renderer-files.ts';

const MAX_MESSAGE_BYTES = 64 * 2 ** 20;
/** A client this far behind is cut off; it reloads when it reconnects. */
const MAX_BACKLOG_BYTES = 1024 * 2 ** 20;
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

export interface ServerOptions {
  /** 0 takes any free one. */
  port: number;
  token?: string;
  /** The desktop app listens only for the command line. */
  servesRenderer: boolean;
  /** Keeps the local API on, whatever the settings say. */
  forcesApi?: boolean;
}

export function newToken(): string {
  return randomBytes(24).toString('base64url');
}

/** Carries the contract over a WebSocket on loopback, tells the command line where to find it, and hosts the local API. */
export async function startServer(
  workstation: Workstation,
  { port, token = newToken(), servesRenderer, forcesApi = false }: ServerOptions,
) {
  const app = new Hono();
  app.use(async (context, next) =>
    // A foreign name that resolves to this machine is how a web page would get past the browser's origin rules.
    LOOPBACK_HOST.test(context.req.header('host') ?? '') ? next() : context.text('Unknown host.', 403),
  );
  if (servesRenderer) {
    app.get('*', async (context) => {
      const { body, ...head } = await rendererFile(context.req.path);
      return new Response(body, head);
    });
  }

  const api = new ApiSwitch(workstation);
  // The desktop app's port changes at every start, so there the API has one of its own.
  const isForApi = (request: IncomingMessage) => servesRenderer && isApiRequest(request);
  const pages = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  const http = createServer((request, response) =>
    (isForApi(request) ? api.request : pages)(request, response),
  );
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  http.on('upgrade', (request, socket, head) => {
    socket.on('error', () => {});
    if (isForApi(request)) api.upgrade(request, socket, head);
    else if (!isOwnOrigin(request)) socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
    else {
      sockets.handleUpgrade(request, socket, head, (client) => {
        client.on('error', () => {});
        const given = new URLSearchParams(request.url?.split('?')[1]).get('token') ?? '';
        if (isSameToken(given, token)) connect(workstation, client);
        else client.close(WRONG_TOKEN, 'Wrong token.');
      });
    }
  });

  try {
    await once(http.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    throw new UserError(`Cannot listen on port ${port}: ${messageOf(error)}. Choose another with --port.`);
  }
  const bound = (http.address() as AddressInfo).port;
  await api.start(servesRenderer ? bound : undefined, forcesApi);
  writeInstance(workstation.dataFolder, { port: bound, token, version: installation.version });

  return {
    port: bound,
    address: `http://127.0.0.1:${bound}/?token=${token}`,
    async close(): Promise<void> {
      removeInstance(workstation.dataFolder);
      for (const client of sockets.clients) client.terminate();
      await api.close();
      await stopListening(http);
    },
  };
}

function connect(workstation: Workstation, client: WebSocket): void {
  const connection = new Connection(workstation, (messages) => {
    if (client.bufferedAmount > MAX_BACKLOG_BYTES) client.terminate();
    else client.send(encodeWire(messages));
  });
  client.on('close', () => connection.close());
  client.on('message', (data: Buffer) => {
    try {
      connection.receive(decodeWire(data));
    } catch {
      client.close(1007, 'Unreadable message.');
    }
  });
}

function isOwnOrigin({ headers: { host = '', origin } }: IncomingMessage): boolean {
  return LOOPBACK_HOST.test(host) && (origin === undefined || origin === `http://${host}`);
}

function isSameToken(given: string, token: string): boolean {
  const digest = (text: string) => hash('sha256', text, 'buffer');
  return timingSafeEqual(digest(given), digest(token));
}
