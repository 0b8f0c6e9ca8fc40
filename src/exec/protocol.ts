/** wlr-exec-secure and waygate's extension of it: the objects through which a caller drives an `ExecRequest`. */
import { callerMisfit } from '../policy/decide.js';
import { err } from '../sys/errors.js';
import type { UniqueFd } from '../sys/fd.js';
import { printable } from '../sys/foreign-text.js';
import { dispose, Scope, Slot } from '../sys/scope.js';
import type { Access } from '../wire/access.js';
import { WaygateExecControlV1, WaygateExecManagerV1 } from '../wire/generated/waygate-exec-v1.js';
import {
  ZwlrExecHandleV1,
  type ZwlrExecHandleV1Requests,
  ZwlrExecManagerV1,
} from '../wire/generated/wlr-exec-secure-unstable-v1.js';
import type { Server } from '../wire/server.js';
import type { Exit } from './child.js';
import { type ExecHost, ExecRequest, type Outcome, type Refusal } from './request.js';

class Handle implements ZwlrExecHandleV1Requests {
  /** Empty once the handle is refused or its child has exited. No quota counts it then, so it must hold nothing big. */
  readonly #request = new Slot<ExecRequest>();
  readonly #exitWatch = new Slot();
  #control: WaygateExecControlV1 | undefined;
  #refusal: Refusal | undefined;
  #state: 'open' | 'started' | 'exited' = 'open';

  /** With the published `manager` a refusal is a protocol error. The extension's handles have none. */
  constructor(
    host: ExecHost,
    private readonly resource: ZwlrExecHandleV1,
    command: Uint8Array,
    private readonly manager?: ZwlrExecManagerV1,
  ) {
    resource.implement(this);
    resource.scope.use(this.#exitWatch);
    const { client } = resource;
    const settled = (outcome: Outcome): void => client.contain(() => this.#conclude(outcome));
    resource.scope.use(this.#request).set(new ExecRequest(host, client, settled));
    this.#conclude(this.#unstarted()?.open(command));
  }

  environment(name: string, value: string): void {
    this.#settle(this.#unstarted()?.setVariable(name, value));
  }

  fd(fd: UniqueFd, number: number): void {
    this.#settle(this.#unstarted()?.setFd(number, fd));
  }

  exec(): void {
    if (this.#state === 'exited') return;
    const request = this.#unstarted();
    this.#state = 'started';
    this.#conclude(request ? request.exec() : err(this.#refusal!));
  }

  #conclude(outcome: Outcome | undefined): void {
    if (!outcome) return;
    if (outcome.ok) {
      const { child } = outcome.value;
      this.resource.sendPid(child.pid);
      const { client } = this.resource;
      const tell = (exit: Exit): void => {
        this.#exited(exit);
        // The caller can then go on while the daemon clears up.
        client.connection.flush();
      };
      return this.#exitWatch.set(child.reaped.on((exit) => client.contain(() => tell(exit))));
    }
    if (outcome.error !== this.#refusal) this.#settle(outcome.error);
    if (this.#state === 'started') this.#exited({ status: outcome.error.cause === 'notFound' ? 127 : 126 });
  }

  /** False if the handle has a control already. */
  attach(control: WaygateExecControlV1): boolean {
    if (this.#control) return false;
    this.#control = control.implement({
      setDirectory: (fd) => this.#unstarted()?.setDirectory(fd),
      signal: (number) => this.#request.value?.signal(number),
    });
    this.resource.scope.defer(() => control.makeInert());
    if (this.#refusal) {
      this.#settle(this.#refusal);
    } else {
      const request = this.#request.value;
      for (const number of request?.rule.fds ?? []) control.sendAllowFd(number);
      for (const name of request?.rule.env ?? []) control.sendAllowVariable(name);
      if (request?.recursive) control.sendRecursive();
      control.sendAccepted();
    }
    return true;
  }

  /** The published text makes a request after exec an error, and one after exit nothing at all. */
  #unstarted(): ExecRequest | undefined {
    if (this.#state !== 'started') return this.#request.value;
    throw this.resource.error(ZwlrExecHandleV1.Error.alreadyStarted, 'the process has already been started');
  }

  #settle(refusal: Refusal | undefined): void {
    if (!refusal) return;
    dispose(this.#request);
    const { cause } = (this.#refusal = refusal);
    const reason = printable(refusal.reason);
    if (!this.manager) return this.#control?.sendRefused(WaygateExecControlV1.Cause[cause], reason);
    if (cause === 'invalidFd' || cause === 'limit')
      throw this.resource.error(ZwlrExecHandleV1.Error[cause], reason);
    throw this.manager.error(ZwlrExecManagerV1.Error[cause === 'notFound' ? 'denied' : cause], reason);
  }

  #exited({ status, failure }: Exit): void {
    this.#state = 'exited';
    dispose(this.#request);
    dispose(this.#exitWatch);
    if (failure) this.#control?.sendFailed(printable(failure));
    this.resource.sendExit(status);
  }
}

export function addExecGlobals(server: Server, host: ExecHost): Disposable {
  const mayAsk = (access: Access): boolean =>
    !access.sandbox || host.rules.some((rule) => !callerMisfit(rule, access));

  const scope = new Scope();
  scope.use(
    server.addGlobal(ZwlrExecManagerV1, 1, mayAsk, (manager) => {
      manager.implement({ execProcess: (handle, command) => new Handle(host, handle, command, manager) });
    }),
  );
  scope.use(
    server.addGlobal(WaygateExecManagerV1, 1, mayAsk, (manager) => {
      manager.implement({
        execProcess: (handle, command) => new Handle(host, handle, command),
        getControl(control, handle) {
          if (handle.owner(Handle)?.attach(control) === false)
            throw manager.error(
              WaygateExecManagerV1.Error.alreadyControlled,
              'the handle already has a control',
            );
        },
      });
    }),
  );
  return scope;
}
