/// The ways in which a vector's elements must be moved to show a formula's error. Moving all together shows that of a maximum or
/// of a sum. It would hide that of a difference, such as max(y) − min(y), which then gets the directions that it is sensitive to.
module RobustBO.Auto.Directions

open System
open RobustBO.Numerics

/// A formula is probed at this many of the latest calls, by moves of this size on the latents' scale.
[<Literal>]
let private Probes = 8

[<Literal>]
let private Step = 1e-4

/// The share of a formula's standard deviation that its directions must show at every probe.
[<Literal>]
let private Shown = 0.9

/// A whole row of the table at a call. Another simulator's outputs are those of its latest call.
let private rowAt (problem: Problem) (calls: Call[]) (call: Call) : float[] =
    let outputs (index: int) (simulator: Simulator) =
        Array.append calls [| call |]
        |> Array.tryFindBack (fun other -> other.Simulator = index && not (Series.hasCrashed other))
        |> Option.fold (fun _ other -> other.Outputs) (Array.zeroCreate simulator.Outputs.Length)

    Array.append
        (if call.Variables.Length > 0 then
             call.Variables
         else
             Problem.row problem (Array.create problem.Levels.Length 0.5) (Array.zeroCreate problem.Uncertain))
        (Array.mapi outputs problem.Simulators |> Array.concat)

/// The change in a formula as all the elements move together, and as they move by each call's errors. The length of the latter is
/// the formula's standard deviation, on the same scale.
let private slopes (formula: Formula) (elements: Elements) (row: float[]) : float * float[] =
    let count = 2 + elements.Residuals[0].Length
    let table = row |> Array.map (Array.create count)

    for i, element in Array.indexed elements.Members do
        let column = elements.First + element.Place
        let latent = Encoding.encode elements.Encodings[i] (element.Sign * row[column])
        let moves = Array.append [| 0.0; 1.0 |] elements.Residuals[i]
        Lanes.affine latent (Step * elements.Scales[i]) (Span moves) (Span moves)
        Elements.decodeInto elements i (Span moves) (Span table[column])

    let values = Formula.evaluate formula table count
    abs (values[1] - values[0]), values[2..] |> Array.map (fun value -> value - values[0])

/// Directions whose effects on the formula add in quadrature to its error.
let find (problem: Problem) (calls: Call[]) (series: Series) (elements: Elements) (formula: Formula) : float[][] =
    let length (vector: float[]) = sqrt (Lanes.inner vector vector)

    // Gram and Schmidt's method, on the probes that the directions so far do not show.
    let add (basis: float[] list) (uniform: float, slope: float[]) =
        let rest = Array.copy slope
        basis |> List.iter (fun axis -> Lanes.addScaled -(Lanes.inner axis slope) (Span axis) (Span rest))
        let whole, left = length slope, length rest

        if uniform * uniform + whole * whole - left * left < pown (Shown * whole) 2 then
            basis @ [ rest |> Array.map (fun value -> value / left) ]
        else
            basis

    [| if Array.contains series.Column (Problem.outputsOf problem formula) then
           let probes = series.Calls |> Array.rev |> Array.truncate Probes |> Array.map (Array.get calls >> rowAt problem calls)

           for axis in probes |> Array.map (slopes formula elements) |> Array.fold add [] do
               elements.Residuals |> Array.map (Lanes.inner axis)
       Elements.uniform elements |]
