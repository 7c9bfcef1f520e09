/// Finds where a limit may fail, however rarely and in however many regions, by the cross-entropy method with a mixture of unit
/// normals (Kurtz and Song 2013). Each round moves the mixture to the draws that come nearest to failing.
module RobustBO.Auto.CrossEntropy

open System
open RobustBO.Numerics

/// The share of a round's draws that the next one is fitted to.
[<Literal>]
let private Elite = 0.1

[<Literal>]
let private MostRounds = 7

[<Literal>]
let private MostComponents = 8

/// No probability beyond this reliability index is sought.
[<Literal>]
let Farthest = 8.0

let private norm (z: float[]) : float = sqrt (Lanes.inner z z)

/// The indices at that many even steps through the sum of the weights.
let resample (count: int) (weights: float[]) : int[] =
    let ends = Array.scan (+) 0.0 weights |> Array.tail

    Array.init count (fun k ->
        let place = Array.BinarySearch(ends, (float k + 0.5) / float count * Array.last ends)
        min (ends.Length - 1) (if place < 0 then ~~~place else place))

/// Unit normals that are under two apart make one hill, whose single centre points across the limit.
let private merge (kept: DesignPoint[]) (part: DesignPoint) : DesignPoint[] =
    match kept |> Array.tryFindIndex (fun other -> Point.distance part.Centre other.Centre < 2.0) with
    | Some k ->
        let share = kept[k].Share + part.Share
        Array.updateAt k { Centre = Point.between (part.Share / share) kept[k].Centre part.Centre; Share = share } kept
    | None -> Array.append kept [| part |]

/// Expectation maximisation, from centres that lie far apart. A centre needs more points than it has coordinates.
let private fitMixture (points: float[][]) (weights: float[]) : DesignPoint[] =
    let effective = pown (Array.sum weights) 2 / Lanes.inner weights weights
    let count = Math.Clamp(int (effective / float (1 + points[0].Length)), 1, MostComponents)
    let likely = resample (12 * MostComponents) weights |> Array.map (Array.get points)

    let improve (mixture: DesignPoint[]) (_: int) =
        let offsets = mixture |> Array.map (fun part -> log part.Share - 0.5 * Lanes.inner part.Centre part.Centre)
        let sums, totals = mixture |> Array.map (fun _ -> Array.zeroCreate points[0].Length), Array.zeroCreate mixture.Length

        for z, weight in Array.zip points weights do
            let logs = mixture |> Array.mapi (fun k part -> offsets[k] + Lanes.inner part.Centre z)
            let odds = let most = Array.max logs in logs |> Array.map (fun value -> exp (value - most))
            let unit = weight / Array.sum odds

            for k in 0 .. mixture.Length - 1 do
                totals[k] <- totals[k] + unit * odds[k]
                Lanes.addScaled (unit * odds[k]) (Span z) (Span sums[k])

        Array.zip sums totals
        |> Array.filter (fun (_, total) -> total > 1e-6 * Array.sum totals)
        |> Array.map (fun (sum, total) -> { Centre = sum |> Array.map (fun s -> s / total); Share = total })

    [| 2..count |]
    |> Array.fold (fun chosen _ -> Array.append chosen [| Point.remotest chosen likely |]) likely[..0]
    |> Array.map (fun centre -> { Centre = centre; Share = 1.0 })
    |> fun start -> Array.fold improve start [| 1..5 |]
    |> Array.sortByDescending _.Share
    |> Array.fold merge [||]

/// Draws from the mixture, and from a wide normal that reaches as far.
let sample (random: RandomStream) (dimension: int) (mixture: DesignPoint[]) (count: int) : Sample =
    let reach = mixture |> Array.truncate 1 |> Array.fold (fun least part -> max least (norm part.Centre)) 3.5
    Sample.around random dimension reach mixture count

/// A mixture for the z that fail, or may. Where none does, it lies where G is highest.
let locate (random: int -> RandomStream) (surface: LimitSurface) : DesignPoint[] =
    let count = 384 + 16 * surface.Dimension

    let rec round (index: int) (lastLevel: float) (mixture: DesignPoint[]) =
        let draws = sample (random index) surface.Dimension mixture count
        let cautious, scores = surface.Predict draws
        let level = min 0.0 cautious[Array.last (Ranking.largest (int (Elite * float count)) cautious)]
        let weights = Array.zeroCreate count

        // The draws that are near failing, may fail, and do fail count alike. Roots of the weights keep small regions in view.
        for isMember in [ (fun j -> cautious[j] >= level); (fun j -> cautious[j] > 0.0); (fun j -> scores[j] > 0.0) ] do
            let own = Array.init count (fun j -> if isMember j then sqrt draws.Weights[j] else 0.0)
            Lanes.addScaled (1.0 / max 1e-300 (Array.sum own)) (Span own) (Span weights)

        let elite = Array.init count id |> Array.filter (fun j -> weights[j] > 0.0)
        let next = fitMixture (Array.map (Sample.point draws) elite) (Array.map (Array.get weights) elite)

        if level <= lastLevel || index = MostRounds || norm next[0].Centre > Farthest then
            next
        else
            round (index + 1) level next

    round 1 -infinity [||]
