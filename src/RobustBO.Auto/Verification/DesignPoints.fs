/// The likeliest point of each region of failure, for a report.
module RobustBO.Auto.DesignPoints

open System
open RobustBO.Numerics

/// Failed draws from which the searches start.
[<Literal>]
let private Starts = 32

/// Design points nearer than this, in standard deviations, are one.
[<Literal>]
let private Apart = 1.0

/// A draw belongs to a known region if it is at most this far short of that design point's tangent plane.
[<Literal>]
let private Curved = 0.3

/// A region with less than this share of the failures is not reported.
[<Literal>]
let private LeastShare = 0.02

/// The step in z of a difference.
[<Literal>]
let private Difference = 1e-3

/// min ‖z‖ where side·G ≥ 0, from a point that meets that. Each step goes towards the nearest point of the tangent plane, as
/// Hasofer and Lind's does, and then back along its ray to the limit, so that it also works at a kink or a jump.
let private nearest (surface: LimitSurface) (side: float) (start: float[]) : float[] =
    let scaled (factor: float) = Array.map ((*) factor)

    let onLimit (direction: float[]) =
        let first (low: float, step: float) (_: int) =
            let values = Array.init 8 (fun k -> scaled (low + step * float (k + 1)) direction) |> surface.Central
            let before = values |> Array.tryFindIndex (fun value -> side * value > 0.0)
            (before |> Option.fold (fun _ k -> low + step * float k) infinity), step / 8.0

        [ 1..5 ]
        |> List.fold (fun (low, step) pass -> if low < infinity then first (low, step) pass else (low, step)) (0.0, 0.25)
        |> fun (low, step) -> if low < infinity then Some(scaled (low + 8.0 * step) direction) else None

    let rec descend (left: int) (z: float[]) =
        let values =
            Array.init (z.Length + 1) (fun i -> if i = 0 then z else Array.updateAt (i - 1) (z[i - 1] + Difference) z)
            |> surface.Central

        let gradient = values[1..] |> Array.map (fun value -> value - values[0])
        let target = scaled (Lanes.inner gradient z / (Lanes.inner gradient gradient + 1e-300)) gradient

        [ 1.0; 0.5; 0.2; 0.05 ]
        |> Seq.choose (fun share -> onLimit (Point.between share z target))
        |> Seq.tryFind (fun next -> Lanes.inner next next < Lanes.inner z z - 1e-4)
        |> Option.fold (fun _ next -> if left = 0 then next else descend (left - 1) next) z

    onLimit start |> Option.fold (fun _ z -> descend 12 z) start

/// The regions' design points with their shares of the failures, the largest first. Where the median z itself fails, they are
/// the likeliest safe points instead, and the first result is true.
let find (surface: LimitSurface) (probability: FailureProbability) : bool * DesignPoint[] =
    let medianFails = (surface.Central [| Array.zeroCreate surface.Dimension |])[0] > 0.0

    let likely = FailureProbability.draws probability (fun u -> surface.IsRandom && u > 0.0 <> medianFails)

    // How far a point is beyond the tangent plane of a design point.
    let depth (z: float[]) (point: float[]) =
        (Lanes.inner z point - Lanes.inner point point) / Math.Sqrt(Lanes.inner point point + 1e-300)

    let add (kept: float[][]) (start: float[]) =
        if kept |> Array.exists (fun point -> depth start point > -Curved) then
            kept
        else
            let z = nearest surface (if medianFails then -1.0 else 1.0) start

            if kept |> Array.exists (fun other -> Point.distance z other < Apart) then
                kept
            else
                Array.append kept [| z |]

    if (likely 1).Length = 0 then
        medianFails, [||]
    else
        let points = likely Starts |> Array.sortBy (fun z -> Lanes.inner z z) |> Array.fold add [||]

        // A draw belongs to the design point whose tangent plane it is furthest beyond.
        let owners =
            likely 1000
            |> Array.countBy (fun z -> Array.maxBy (depth z) points)
            |> Array.filter (fun (_, count) -> float count >= LeastShare * 1000.0)

        medianFails,
        owners
        |> Array.map (fun (point, count) -> { Centre = point; Share = float count / float (Array.sumBy snd owners) })
        |> Array.sortByDescending _.Share
