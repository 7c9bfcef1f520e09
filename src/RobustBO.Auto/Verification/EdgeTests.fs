/// Calls on the predicted edge of failure, in the largest gaps between the others. A model that is wrongly sure of itself
/// never asks for these by its own variance. If one lands far from its forecast, the margins widen and the run goes on.
module RobustBO.Auto.EdgeTests

open RobustBO.Numerics

/// The tests that a run with no surprise needs. Every second surprise adds one, up to the most.
[<Literal>]
let Fewest = 2

[<Literal>]
let Most = 5

/// A verdict from an interval whose ends are this many times apart rests on large errors being judged well. It needs the most.
[<Literal>]
let private Loose = 1.5

/// A value this many standard deviations from its forecast is a surprise, on the safe side too.
[<Literal>]
let private Surprise = 4.0

/// A forecast is taken as no surer than this share of the output's spread, since a smaller error moves no edge.
[<Literal>]
let private Resolution = 0.002

/// Failed draws from which the edge is sought.
[<Literal>]
let private Starts = 128

/// The standard deviation of a step from a failed draw, in search of a safe neighbour.
[<Literal>]
let private Stride = 0.5

/// The indices of the calls whose values surprised a latent.
let surprises (calls: Call[]) (latent: Latent) : int[] =
    let series, data, encode = latent.Series, latent.Process.Data, Encoding.encode latent.Encoding

    let isFar (position: int) (forecast: Forecast) =
        let gap, side = data.Values[position] - encode forecast.Middle, data.Sides[position]

        let sd =
            max
                (max Resolution (if side = 0.0 then 1.0 / latent.Process.Whitener[position, position] else 0.0))
                ((encode forecast.High - encode forecast.Low) / 2.0)

        not ((if side = 0.0 then abs gap else side * gap) <= Surprise * sd)

    [| for position, index in Array.indexed series.Calls do
           for forecast in calls[index].Forecasts do
               if forecast.Column = series.Column && forecast.Role = series.Role && isFar position forecast then
                   index
       for position, gap, sd in latent.Elements |> Option.fold (fun _ -> Elements.misses calls series) [||] do
           if not (gap <= Surprise * max Resolution sd) then
               series.Calls[position] |]

/// The tests that are still due, given the indices of the surprises and the purposes of the calls for one limit, by index. Tests
/// must follow the last surprise and be a quarter of the latest calls, so that they test the models as they now are. A search
/// also calls on the edge, though where the models choose, so it can stand in for half of them.
let due (interval: Interval) (surprises: int[]) (history: (int * Purpose)[]) : int =
    let needed =
        if interval.High > Loose * interval.Low then
            Most
        else
            min Most (Fewest + surprises.Length / 2)

    let last = Array.fold max -1 surprises
    let latest = history[max 0 (history.Length - 4 * needed) ..] |> Array.filter (fun (index, _) -> index > last)

    let count (purpose: Purpose) =
        (latest |> Array.filter (snd >> (=) purpose)).Length

    max 0 (needed - count Purpose.Audit - min (count Purpose.Search) ((needed + 1) / 2))

/// Points on the edge, each between a likely failed draw and a safe neighbour. Steep parts of the edge get their share, as they
/// would not among the draws where G is nearly 0.
let edge (random: RandomStream) (surface: LimitSurface) (probability: FailureProbability) : float[][] =
    let failed = FailureProbability.draws probability (fun u -> u > 0.0) Starts
    let neighbours = failed |> Array.map (Array.map (fun value -> value + Stride * random.NextNormal()))

    let halve (pairs: (float[] * float[])[]) (_: int) =
        let middles = pairs |> Array.map (fun (fails, holds) -> Point.between 0.5 fails holds)

        (pairs, middles, surface.Central middles)
        |||> Array.map3 (fun (fails, holds) middle value -> if value > 0.0 then middle, holds else fails, middle)

    if failed.Length = 0 then
        [||]
    else
        match Array.zip3 failed neighbours (surface.Central neighbours) |> Array.filter (fun (_, _, value) -> value <= 0.0) with
        | [||] -> [||]
        | found -> Array.fold halve (found |> Array.map (fun (fails, holds, _) -> fails, holds)) [| 1..4 |] |> Array.map snd
