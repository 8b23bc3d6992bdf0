import json

from support.decoding import estimated

from decoders.cli.main import main


def test_the_command_says_what_was_counted_and_draws_it(tmp_path, capsys):
    words = ["estimate", "D36", "-p", "1e-4", "0.01", "--shots", "3000", "--workers", "1"]
    assert main([*words, "--noise", "bit-flip", "depolarizing", "--plot", f"{tmp_path}/a.png"]) == 0
    assert capsys.readouterr().out.count("0–1 proved safe; 2") == 2
    assert (tmp_path / "a.png").exists()
    assert main([*words, "--json"]) == 0
    rates = [record["rate"] for record in json.loads(capsys.readouterr().out)]
    assert rates == [each.rate for each in estimated("D36", p=[1e-4, 0.01], shots=3000)]
    assert main([*words, "--plot", "a.bmp"]) != 0 and not capsys.readouterr().out
