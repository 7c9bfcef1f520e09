/// Pool threads that stay awake between parallel loops. A step has many loops of about a millisecond, and waking a thread for
/// each takes a good part of that, or puts it on the core of its caller.
module internal RobustBO.Numerics.Helpers

open System.Collections.Concurrent
open System.Threading

/// Idle turns before a helper goes back to the pool: a few milliseconds.
[<Literal>]
let private Patience = 8000

let private offers: ConcurrentQueue<unit -> unit> = ConcurrentQueue()

/// The helpers that all running loops ask for, and those that there are.
let private wanted: int ref = ref 0
let private hired: int ref = ref 0

let rec private help (_: obj) : unit =
    let mutable idle = SpinWait()

    while idle.Count < Patience do
        match offers.TryDequeue() with
        | true, work ->
            work ()
            idle.Reset()
        | false, _ -> idle.SpinOnce -1

    Interlocked.Decrement &hired.contents |> ignore

    // A loop may have counted on this helper just now.
    if not offers.IsEmpty then
        Interlocked.Increment &hired.contents |> ignore
        help null

/// Runs the work here, and offers it to that many helpers too. They may come too late, and the work must not throw.
let join (helpers: int) (work: unit -> unit) : unit =
    let demand = Interlocked.Add(&wanted.contents, helpers)

    for _ in 1..helpers do
        offers.Enqueue work

    while Volatile.Read &hired.contents < demand && not offers.IsEmpty do
        Interlocked.Increment &hired.contents |> ignore
        ThreadPool.UnsafeQueueUserWorkItem(WaitCallback help, null) |> ignore

    work ()
    Interlocked.Add(&wanted.contents, -helpers) |> ignore
