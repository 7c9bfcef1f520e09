module RobustBO.Auto.Tests.OutputKindTests

open System.IO
open System.Text.RegularExpressions
open NUnit.Framework
open RobustBO.Auto

let private identity = { Warp = Warp.linear; Centre = 0.0; Spread = 1.0 }

let private agree (expected: float[]) (actual: float[]) =
    Assert.That(actual, Is.EqualTo(expected :> obj).Within 1e-6)

/// The constraint output − limit, as a search sees it.
let private sloped (model: OutputModel) limit latents =
    let given = Array.map (fun output -> output - limit)
    model.Sloped latents given (given (model.Predict latents))

[<Test>]
let ``Only the files of the kinds of output tell one kind from another`` () =
    let rec root (folder: DirectoryInfo) =
        if File.Exists(Path.Combine(folder.FullName, "RobustBO.sln")) then
            folder.FullName
        else
            root folder.Parent

    let source = Path.Combine(root (DirectoryInfo TestContext.CurrentContext.TestDirectory), "src")
    let outputs = Path.Combine(source, "RobustBO.Auto", "Surrogate", "Outputs")

    // Crashes and a second fidelity can come with every kind. The classifier of crashes is fitted and read in Models.fs.
    let kinds =
        Directory.GetFiles outputs
        |> Array.map Path.GetFileNameWithoutExtension
        |> Array.except [ "Crash"; "Fidelity"; "OutputKinds" ]

    let pattern = Regex(@"\b(Role|" + String.concat "|" kinds + @")\.\w+|\.Part *(=|<>|is\b)")

    let found =
        [ for folder, files in [ "RobustBO.Auto", "*.fs"; "RobustBO", "*.cs" ] do
              for file in Directory.GetFiles(Path.Combine(source, folder), files, SearchOption.AllDirectories) do
                  if not (file.StartsWith(outputs, System.StringComparison.Ordinal)) then
                      for mention in pattern.Matches(File.ReadAllText file) do
                          $"{Path.GetFileName file}: {mention.Value}" ]

    // Elements.fs is the vector's own, and comes before Outputs because a latent holds its type.
    let own = List.replicate 2 "Elements.fs: Role.Element"
    Assert.That(found, Is.EquivalentTo(own @ [ "Models.fs: PassFail.fit"; "Models.fs: PassFail.below" ]))
    Assert.That(OutputKinds.all.Length, Is.EqualTo kinds.Length)

[<Test>]
let ``A plateau is an extreme value that three designs gave`` () =
    Assert.That(Clipped.recognise [| 0.0, 3; 1.0, 1; 2.0, 1 |], Is.EqualTo(Some(0.0, 1.0)))
    Assert.That(Clipped.recognise [| 0.0, 1; 1.0, 1; 2.0, 3 |], Is.EqualTo(Some(2.0, -1.0)))
    Assert.That((Clipped.recognise [| 0.0, 2; 1.0, 5; 2.0, 2 |]).IsNone)

[<Test>]
let ``A clipped output stays on its plateau, where its constraint keeps a slope`` () =
    let model, latents = Clipped.model (0.0, 1.0) identity, [| [| -2.0; -1.0; 3.0 |] |]
    agree [| 0.0; 0.0; 3.0 |] (model.Predict latents)
    agree [| -2.5; -1.5; 2.5 |] (sloped model 0.5 latents)
    // Φ(0) and Φ(−1).
    agree [| 0.5; 0.158655 |] (model.Informs 0 (fun _ -> [| 0.0, 1.0; -2.0, 2.0 |]) (lazy [| 1.0; 1.0 |]))

[<Test>]
let ``A pass or a fail bounds its latent, whose depth gives the constraint a slope`` () =
    let model, latents = PassFail.model (0.0, 4.0) identity, [| [| -2.0; -0.5; 0.25 |] |]
    Assert.That((PassFail.link (0.0, 4.0)).Reading 0.0, Is.EqualTo((2.0, -1.0)))
    agree [| 0.0; 0.0; 4.0 |] (model.Predict latents)
    agree [| -8.0; -2.0; 1.0 |] (sloped model 1.0 latents)
    agree [| -5.0; -5.0; -1.0 |] (sloped model 5.0 latents)

[<Test>]
let ``A jump takes the side that its gate names, and its constraint warns of the edge`` () =
    let model = Jump.model identity { identity with Centre = 10.0 }
    let latents = [| [| 1.0; 1.0; 1.0 |]; [| 1.0; 1.0; 1.0 |]; [| -1.0; -0.1; 1.0 |] |]
    agree [| 1.0; 1.0; 11.0 |] (model.Predict latents)
    agree [| -4.0; -1.0; 6.0 |] (sloped model 5.0 latents)
    // A call that succeeds half of the time lands beyond the jump with probability Φ(1).
    agree [| 0.5 * 0.841345 |] (model.Informs 1 (fun _ -> [| 1.0, 1.0 |]) (lazy [| 0.5 |]))

[<TestCase([| 0.3; 1e10; -0.2; 0.9; 1e10 |], 2)>]
[<TestCase([| 0.3; -999.0; -0.2; 0.9; -999.0 |], 2)>]
[<TestCase([| 0.3; -999.0; -0.2; 0.9 |], 0)>]
[<TestCase([| 1.0; 1e3; 1e6; 1e9; 1e12 |], 0)>]
[<TestCase([| 0.0; 0.0; 1e-9; 5.0; 5.0 |], 0)>]
let ``Error codes are told from values that span decades`` (values: float[], codes: int) =
    Assert.That(values |> Array.filter (Crash.sentinels values) |> Array.length, Is.EqualTo codes)

[<Test>]
let ``An output that leaves its plateau as a cube is modelled by its cube root`` () =
    let strain (call: Call) =
        Call.answered [| pown (max 0.0 (log10 call.Inputs[0] + 0.1 * call.Inputs[1] - 0.4)) 3 |] call

    let calls = Array.init 20 (fun k -> Fixtures.Bar.call Purpose.Initial (float k / 19.0) (sin (float k)) |> strain)
    let models = (Fixtures.Bar.state (Plan.make Fixtures.Bar.problem Fixtures.settings) calls).Models.Value.Value
    Assert.That(models.Latents[0].Fit.Warp, Is.EqualTo { Kind = WarpKind.Root; Pole = 0.0; Width = 3.0 })
