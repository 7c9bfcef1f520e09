/// Loops that may use several threads. Each index owns its result, so the outcome never depends on the thread count.
module RobustBO.Numerics.Workers

open System.Runtime.ExceptionServices
open System.Threading

/// The most that ManualResetEventSlim allows: the last index is seldom far from done.
[<Literal>]
let private Spins = 2047

let private share (helpers: int) (count: int) (body: int -> unit) : unit =
    let next, unfinished, fault = ref -1, ref count, ref None
    // Never disposed: the last helper may still be inside Set, and the event has no handle to free.
    let finished = new ManualResetEventSlim(false, Spins)

    let drain () =
        let mutable index = Interlocked.Increment &next.contents

        while index < count do
            try
                if fault.Value.IsNone then
                    body index
            with error ->
                Interlocked.CompareExchange(&fault.contents, Some(ExceptionDispatchInfo.Capture error), None) |> ignore

            if Interlocked.Decrement &unfinished.contents = 0 then
                finished.Set()

            index <- Interlocked.Increment &next.contents

    Helpers.join helpers drain
    finished.Wait()
    fault.Value |> Option.iter _.Throw()

/// Starts the indices in order, one at a time, because their work is rarely even. Throws the first fault of the body as it was.
let iterate (threads: int) (count: int) (body: int -> unit) : unit =
    if threads <= 1 || count <= 1 then
        for index in 0 .. count - 1 do
            body index
    else
        share (min threads count - 1) count body

/// The same for callers in C#.
let For (threads: int, count: int, body: System.Action<int>) : unit = iterate threads count body.Invoke

let map (threads: int) (mapping: 'Item -> 'Result) (items: 'Item[]) : 'Result[] =
    let results = Array.zeroCreate items.Length
    iterate threads items.Length (fun index -> results[index] <- mapping items[index])
    results

/// Calls body(first, length) for consecutive ranges of that size that cover 0 … count − 1.
let inline chunks (threads: int) (size: int) (count: int) ([<InlineIfLambda>] body: int -> int -> unit) : unit =
    iterate threads ((count + size - 1) / size) (fun chunk -> body (chunk * size) (min size (count - chunk * size)))

/// The threads worth waking for that many floating-point operations.
let worthwhile (threads: int) (operations: float) : int = if operations < 3e6 then 1 else threads

/// Consecutive rows of a matrix that go to one thread.
[<Literal>]
let Band = 32

/// Calls body(row) for each row, on as many threads as that many operations are worth.
let inline rows (threads: int) (operations: float) (count: int) ([<InlineIfLambda>] body: int -> unit) : unit =
    chunks (worthwhile threads operations) Band count (fun first length ->
        for row in first .. first + length - 1 do
            body row)

/// The operations that a number costs when it comes from beyond the core's own cache, and is used once.
[<Literal>]
let Fetch = 20.0
