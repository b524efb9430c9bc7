"""The command's --column, which reads one column of a table."""

import pytest

RANKING = "rank,item\n1,elm\n2,7\n3,oak\n4,007\n"


@pytest.mark.parametrize(
    "saved",
    [
        "rank,item\n1,007\n2,oak\n3,7\n4,elm\n",
        "\ufeffitem;score\r\n007;0,5\r\noak;0,4\r\n7;0,3\r\nelm;0,2",
        'sep=|\nrank|item\n1|"007"\n2|oak\n3|7\n4|elm\n',
        "Item,,\n\n,,\nrank, ITEM ,note\n1,007\n,,\n2, oak ,x,y\n3\n4,7\n\n5,elm,\n",
        'Trees, 2024\n\n,item,note\n0,007,"a, ""b""\nc"\n1,"oak" ,\n2,7,\n3,elm,\n',
        'note\titem\n"5 inch\t007\n\toak\n\t7\n\telm\n',
        "item\n007\noak\n\n7\nelm\n",
        "My favourite trees\nItem\n007\noak\n7\nelm\n",
        "Trees\nitem,note\n007\noak\n7\nelm\n",
        "Table of June 3, 2024\nitem,points\n007,4\noak,3\n7,2\nelm,1\n",
        "Trees;2024\nitem;points\n007;4\noak;3\n7;2\nelm;1\n",
        "Top trees, item\nitem,points\n007,4\noak,3\n7,2\nelm,1\n",
        "Item\nitem\n007\noak\n7\nelm\n",
        'item,note\n"007"\t,\noak,\n7,\nelm,\n',
        " item\n------\n 007\n oak\n 7\n elm\n(4 rows)\n\nTime: 0.3 ms\n",
        '|note|item|\n|:-:|--:|\n|a \\| b|007|\n|"|oak|\n|"|7|\n||elm|\n\n|note|item|\n|-|-|\n|x|yew|\n',
        "+---+------+\n| n | item |\n+---+------+\n| 1 | 007 |\n| 2 | oak |\n| 3 | 7 |\n| 4 | elm |\n+---+------+\n",
        "Trees\nitem\n007\noak\n7\nelm\n",
        "rank|item\n1|007\n2|oak\n3|7\n4|elm\n",
        "| rank | item |\n|---:|:---|\n| 1 | 007 |\n| 2 | oak |\n| 3 | 7 |\n| 4 | elm |\n",
        " rank | item\n------+------\n 1 | 007\n 2 | oak\n 3 | 7\n 4 | elm\n(4 rows)\n",
        'item\tnote\n"007"\t"Hi" he said\n"oak"\t\n7\t\n"elm"\t\n',
        "Item,item\nx,007\ny,oak\nz,7\nw,elm\n".encode("utf-16"),
    ],
)
def test_tables_as_people_save_them(command, saved):
    assert command("--column", "item", "a", "b", a=saved, b=RANKING) == (0, "6")


@pytest.mark.parametrize("end", ["", "\t1", ",1"])
def test_a_cell_that_only_starts_with_a_quote_leaves_the_others_quoted(command, end):
    def table(*cells):
        return "".join(f"{cell}{end}\n" for cell in cells)

    a = table("name", '"oak"', '"Hi" he said', '"elm"')
    b = table("name", "elm", '"""Hi"" he said"', "oak")
    assert command("--column", "name", "--unmatched", "drop", "a", "b", a=a, b=b) == (0, "3")


def test_a_single_column_keeps_its_commas(command):
    bare = "name\nLee, Al\nLee, Bo\n"
    quoted = 'name\n"Lee, Bo"\n"Lee, Al"\n'
    assert command("--column", "name", "a", "b", a=bare, b=quoted) == (0, "1")


@pytest.mark.parametrize(
    ("title", "a", "words"),
    [
        ("oak", "Trees\n\nrank;item\n1;oak\n2;elm", "no column 'oak': its header, on line 3, has 'rank', 'item'"),
        ("item", "Item,ITEM,rank\n1,2,3", "several columns 'item', so rename all but one: its header, on line 1, has"),
        ("item", "", "it is empty"),
        ("item", 'rank,item\n1,"oak\n2,elm\n', "line 2, opens a quote"),
        ("item", 'rank,item\n1,oak\n2,"elm', "line 3, opens a quote"),
        ("item", 'rank\titem\n1\t"oak\n2\telm\n', "line 2, opens a quote"),
        ("item", 'item\noak\n"elm\n', "line 3, opens a quote"),
        ("item", b"PK\x03\x04\0\0", "save it as text or CSV"),
        ("item", "\nrank,item\n1,elm\n2,7\n3,oak\n4,8\n", "'8' (a, line 6) occurs 1 time"),
    ],
)
def test_column_errors(command, title, a, words):
    assert words in command("--column", title, "a", "b", a=a, b=RANKING)[1]


def test_cells_cut_at_a_comma_get_a_warning(command):
    assert command("--column", "item", "a", "b", a="rank,item\n1,a\n2,b, x\n", b="item\nb\na", warns=True) == (0, "1")
    assert "a, line 3, has more cells" in command.warnings[0]


def test_whole_rows_of_tables_get_a_warning(command):
    files = {"a": "rank,item\n1,oak\n2,elm\n3,ash\n4,yew\n", "b": "rank,item\n1,elm\n2,oak\n3,ash\n4,yew\n"}
    assert command("--unmatched", "drop", "a", "b", **files, warns=True) == (0, "0")
    (warning,) = command.warnings
    assert "--column" in warning
    assert "--column" in command("a", "b", **files)[1]
    assert command("--unmatched", "drop", "a", "b", a="x,1\ny,2\nz,3\n", b="y,2\nx,1\n") == (0, "1")
