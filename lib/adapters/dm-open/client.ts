import type { Alert } from '../../cap/model.ts';
import type { Envelope } from '../soap/envelope.ts';
import { Connection, type DmOpenClientOptions } from './connection.ts';
import * as results from './results.ts';
import type { AuxDataRow, HcsMode, Method, SimpleCog } from './service.ts';

export interface AlertList {
  /** CAP 1.1 documents, not validated, in the server's order: newest first. */
  alerts: string[];
  /** The server's clock as it replied, if a SOAP header gave it. */
  serverTime: number | undefined;
}

/**
 * DM-OPEN's NWEM service. Times are milliseconds since 1970. Every failure is a DmOpenError.
 * Nothing is tried twice, and the signal is the only time limit.
 */
export class DmOpenClient {
  private readonly connection: Connection;
  private readonly cogId: string;

  constructor(options: DmOpenClientOptions) {
    this.connection = new Connection(options);
    this.cogId = String(options.cogId);
  }

  /** `pong`, where the service is up and takes the login. */
  ping(signal: AbortSignal): Promise<string> {
    return this.connection.call('ping', [], results.readText, signal);
  }

  getMyCog(signal: AbortSignal): Promise<SimpleCog> {
    return this.connection.call('getMyCog', [], results.readCog, signal);
  }

  /** The COGs that ours may post to. */
  getCogs(signal: AbortSignal): Promise<SimpleCog[]> {
    return this.connection.call('getCogs', [], (reply) => results.readCogs(reply), signal);
  }

  /**
   * Gives the HTTP status of the reply. `timeZone` is three capitals, such as CDT.
   * `cogs` may also read the alert, and must not include our own.
   */
  postNWEM(alert: Alert, timeZone: string, cogs: readonly SimpleCog[], signal: AbortSignal): Promise<number> {
    const read = (reply: Envelope, status: number): number => {
      results.readAcceptance(reply);
      return status;
    };
    return this.connection.call('postNWEM', [alert, timeZone, cogs], read, signal);
  }

  /** The server cannot find an alert whose sender or identifier has a colon, so for those `undefined` proves nothing. */
  getAlert(sender: string, identifier: string, signal: AbortSignal): Promise<string | undefined> {
    const read = (reply: Envelope): string | undefined => results.readAlerts(reply, this.connection.maxReplyBytes)[0];
    return this.connection.call('getAlert', [`${sender}:${identifier}`], read, signal);
  }

  /** The alerts whose `sent` is later than `since`. */
  getAlertsBySentDate(since: number, signal: AbortSignal): Promise<AlertList> {
    return this.list('getAlertsBySentDate', since, signal);
  }

  /** The alerts that the server received later than `since`, by its own clock. */
  getAlertsByPostedDate(since: number, signal: AbortSignal): Promise<AlertList> {
    return this.list('getAlertsByPostedDate', since, signal);
  }

  getServerTime(signal: AbortSignal): Promise<number> {
    return this.connection.call('getServerTime', [], results.readTime, signal);
  }

  getHCSMode(signal: AbortSignal): Promise<HcsMode> {
    return this.connection.call('getHCSMode', [], results.readMode, signal);
  }

  /** Whether the NWS lets our COG post NWEMs. */
  isCogAuthorized(signal: AbortSignal): Promise<boolean> {
    return this.connection.call('isCogAuthorized', [this.cogId], results.readBoolean, signal);
  }

  /** The areas that our COG may warn. */
  getNWEMAuxData(signal: AbortSignal): Promise<AuxDataRow[]> {
    return this.connection.call('getNWEMAuxData', [this.cogId], results.readAuxData, signal);
  }

  private async list(method: Method, since: number, signal: AbortSignal): Promise<AlertList> {
    const read = (reply: Envelope): AlertList => ({
      alerts: results.readAlerts(reply, this.connection.maxReplyBytes),
      serverTime: results.readServerTime(reply),
    });
    return this.connection.call(method, [new Date(since).toISOString()], read, signal);
  }
}
