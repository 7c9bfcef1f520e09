/// Loops that may use several threads. Each index owns its result, so the outcome never depends on the thread count.
module RobustBO.Numerics.Workers

open System.Threading.Tasks

let iterate (threads: int) (count: int) (body: int -> unit) : unit =
    if threads <= 1 || count <= 1 then
        for index in 0 .. count - 1 do
            body index
    else
        // One index at a time, because the work per index is rarely even.
        let next = ref -1

        let drain (_: int) =
            let mutable index = System.Threading.Interlocked.Increment &next.contents

            while index < count do
                body index
                index <- System.Threading.Interlocked.Increment &next.contents

        Parallel.For(0, min threads count, drain) |> ignore

let map (threads: int) (mapping: 'Item -> 'Result) (items: 'Item[]) : 'Result[] =
    let results = Array.zeroCreate items.Length
    iterate threads items.Length (fun index -> results[index] <- mapping items[index])
    results

/// Calls body(first, length) for consecutive ranges of that size that cover 0 … count − 1.
let inline chunks (threads: int) (size: int) (count: int) ([<InlineIfLambda>] body: int -> int -> unit) : unit =
    iterate threads ((count + size - 1) / size) (fun chunk -> body (chunk * size) (min size (count - chunk * size)))

/// The threads worth waking for that many floating-point operations.
let worthwhile (threads: int) (operations: float) : int = if operations < 3e6 then 1 else threads
