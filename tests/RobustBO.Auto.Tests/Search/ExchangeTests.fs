module RobustBO.Auto.Tests.ExchangeTests

open System
open NUnit.Framework
open RobustBO.Auto

/// Four bars of twelve rows each, with a price and an area in no order. Their sags add up, and may reach 1.
[<Test>]
let ``The beam holds the best combination, as enumeration finds it`` ([<Range(1, 10)>] seed: int) =
    let random = Random seed
    let areas = Array.init 12 (fun _ -> 2.0 + 38.0 * random.NextDouble())
    let prices = areas |> Array.map (fun area -> area * (1.0 + 0.2 * random.NextDouble()))
    let loads = Array.init 4 (fun _ -> 1.0 + 4.0 * random.NextDouble())

    let rate (x: float[]) : Exchange.Rated =
        { X = x
          Objective = x |> Array.sumBy (fun row -> prices[int row])
          Excesses = [| (Array.map2 (fun load row -> load / areas[int row]) loads x |> Array.sum) - 1.0 |] }

    let best (designs: Exchange.Rated[]) =
        designs |> Array.filter (fun design -> design.Excesses[0] <= 0.0) |> Array.map _.Objective |> Array.min

    let start = Array.zeroCreate 4
    let options = Array.init 4 (fun i -> i, Array.init 12 (fun row -> rate (Array.updateAt i (float row) start)))
    let all = Array.init (pown 12 4) (fun k -> rate (Array.init 4 (fun i -> float (k / pown 12 i % 12))))

    Assert.That(best (Exchange.combined (rate start) options), Is.EqualTo(best all).Within 1e-9)
