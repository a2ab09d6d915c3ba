"""Small exports of service labs and vendors, of our own making. Each holds io_samples.VALUES."""

# The format's title, the file, and the ids of its injections and features.
VENDOR_EXPORTS = {
    "asari": (
        "asari",
        "id_number\tmz\trtime\trtime_left_base\trtime_right_base\tparent_masstrack_id\tpeak_area\t"
        "cSelectivity\tgoodness_fitting\tsnr\tdetection_counts\ta\tb\tc\tmatches\n"
        "F0\t90.05\t91.5\t89.1\t93.2\t0\t1300\t0.9\t0.8\t55\t2\t1234.5\t20\t\talanine\n"
        "F7\t348.07\t150.5\t148.2\t153.1\t4\t61000\t1\t0.9\t71\t2\t4\t0\t60000.25\tAMP\n",
        ["a", "b", "c"],
        ["F0", "F7"],
    ),
    "metaboscape-gnps": (
        "MetaboScape",
        "FEATURE_ID\tRT\tPEPMASS\tCCS\tSIGMA_SCORE\tNAME_METABOSCAPE\tADDUCT\tKEGG\tCAS\t"
        "MaxIntensity\tx_MeanIntensity\ta\tb\tc\n"
        "7\t91.5\t89.05\t120.5\t3.5\tala\tION=[M+H]+\t\t\t1234.5\t627.25\t1234.5\t20\t\n"
        "9\t150.5\t347.06\t170.5\t8.5\t\tION=[M+H]+\t\t\t60000.25\t2\t4\t0\t60000.25\n",
        ["a", "b", "c"],
        ["7", "9"],
    ),
    "metaboscape-screen": (
        "MetaboScape",
        "m/z meas.\tM meas.\tRT [min]\tIons\tName\tΔm/z [ppm]\tAQ\tFlags\tQC RSD [%]\ta\tb\tc\n"
        "90.05\t89.05\t1.5\t[M+H]+\tala\t0.4\t2\t\t12\t1234.5\t20\t\n"
        "348.07\t347.06\t2.5\t[M+H]+\t\t\tnone\t\t9\t4\t0\t60000.25\n",
        ["a", "b", "c"],
        ["F1", "F2"],
    ),
    "lipidview": (
        "LipidView",
        "results.lvr\tPeak Intensities\nSample Name\t\t\t\t\t\ta\tb\tc\n"
        "Sample ID\tPIS m/z\tPolarity\tView Type\tLipidName\t(ScanName)\t1\t2\t3\n"
        "678.5\t184.1\tPositive\tAll\tIS PC 28:0\t(PC)\t1234.5\t20\t\n"
        "703.6\t184.1\tPositive\tAll\tSM 34:1;2\t(SM)\t4\t0\t60000.25\n",
        ["a", "b", "c"],
        ["IS PC 28:0", "SM 34:1;2"],
    ),
    "lipidsearch-4": (
        "LipidSearch",
        "#[s1-1]:c.raw\n#[c-1]:a.raw\n#[c-2]:b.raw\n#control group:c\n\n"
        "Rej.\tLipidIon\tClass\tCalcMz\tGroupArea[c]\tGroupArea[s1]\tArea[c-1]\tArea[c-2]\t"
        "Area[s1-1]\tNormArea[c-1]\tNormArea[c-2]\tNormArea[s1-1]\tTopPos[c-1]\tTopPos[c-2]\t"
        "TopPos[s1-1]\t\n"
        "0\tPC(34:1)+H\tPC\t760.59\t627.25\t0\t1234.5\t20\t\t1\t2\t3\t1.4\t1.6\t0\t\n"
        "0\tTG(52:2)+NH4\tTG\t876.8\t2\t60000.25\t4\t0\t60000.25\t4\t5\t6\t2.4\t0\t2.6\t\n",
        ["a.raw", "b.raw", "c.raw"],
        ["PC(34:1)+H", "TG(52:2)+NH4"],
    ),
    "lipidsearch-5": (
        "LipidSearch",
        "Rej\tLipidID\tClassKey\tBaseRt\tMeanArea[s1]\tMeanArea[s2]\tNormArea[s1-1]\t"
        "OriginalArea[s1-1]\tOriginalArea[s1-2]\tOriginalArea[s2-1]\tGrade[s1-1]\n"
        "false\tPC(34:1)+H\tPC\t1.5\t7\t8\t1\t1234.5\t20\tNP\tA\n"
        "true\tTG(52:2)+NH4\tTG\t2.5\t9\t6\t2\t4\t0\t60000.25\tC\n",
        ["s1-1", "s1-2", "s2-1"],
        ["PC(34:1)+H", "TG(52:2)+NH4"],
    ),
    "nightingale": (
        "Nightingale",
        "\tResults\nHigh lactate\t\tTotal cholesterol\tA new biomarker\n"
        "\tSample id\tTotal-C\tNew\n\tUnit\tmmol/l\t%\n\tSuccess %\t0.67\t1\n"
        "\tGroup\tCholesterol\t\n\tSubgroup\t\t\n"
        "1\t101\t1234.5\t4\n\t102\t20\t0\n\t103\tTAG\t60000.25\n",
        ["101", "102", "103"],
        ["Total-C", "New"],
    ),
    "metabolon-origscale": (
        "Metabolon",
        "\t\t\t\tSAMPLE_NAME\ta\tb\tc\n\t\t\t\tSAMPLE_ID\t501\t502\t503\n"
        "\t\t\t\tRUN_DAY\t1\t1\t2\n"
        "PATHWAY_SORTORDER\tBIOCHEMICAL\tCOMP_ID\tMASS\tGroup   HMDB_ID\t1\t2\t2\n"
        "12\talanine\t1126\t90.05\tHMDB00161\t1234.5\t20\t\n"
        "\tX - 11111\t40001\t348.07\t\t4\t0\t60000.25\n",
        ["a", "b", "c"],
        ["alanine", "X - 11111"],
    ),
    "metabolon-tables": (
        "Metabolon",
        "PARENT_SAMPLE_NAME\t35\t100001\na\t1234.5\t4\nb\t20\t0\nc\t\t60000.25\n",
        ["a", "b", "c"],
        ["35", "100001"],
    ),
    "biocrates-metidq": (
        "Biocrates",
        "#MetIDQ-7 Concentration [uM] NoNormalization\n"
        "Plate Bar Code\tSample Bar Code\tSample Type\tSample Identification\tWell Position\t"
        "Injection Number\tMeasurement Time\tAla\tAla Status\tC0\tC0 Status\n"
        "\t\t\t\t\t\tClass\taminoacids\t\tacylcarnitines\t\n"
        "\t\t\t\t\t\tLOD (calc.) 1000001/1 [uM]\t9\t\t0.5\t\n"
        "1000001-1\t71\tQC Level 2\ta\t50\t1\t2020.03.04 10:30:00 | 2020.03.04 10:20:00\t"
        "1234.5\tValid\t4\tValid\n"
        "1000001-1\t72\tZero Sample\tb\t13\t1\t2020.03.04 09:00:00\t20\tValid\t0\t< LOD\n"
        "\t\t\t\t\t\tLOD (calc.) 1000002/1 [uM]\t7\t\t0.5\t\n"
        "1000002-1\t73\tSample\tc\t14\t1\t2020.03.05 09:00:00\t"
        "-Infinity\tNo Intercept\t60000.25\tValid\n\n"
        "#MetIDQ-7 Analyte Peak Area [area] NoNormalization\n"
        "1000001-1\t71\tQC Level 2\ta\t50\t1\t2020.03.04 10:20:00\t11\tValid\t12\tValid\n"
        "1000001-1\t72\tZero Sample\tb\t13\t1\t2020.03.04 09:00:00\t13\tValid\t14\t< LOD\n"
        "1000002-1\t73\tSample\tc\t14\t1\t2020.03.05 09:00:00\t15\tNo Intercept\t16\tValid\n",
        ["a", "b", "c"],
        ["Ala", "C0"],
    ),
    "biocrates-webidq": (
        "Biocrates",
        "Plate bar code\tSample bar code\tSample type\tCell number\tMeasurement time\tAla\tC0\t"
        "Sum of all\n"
        "WebIDQ-DB1 | Concentration [µM]\t\t\t\tClass\tAminoacids\tAcylcarnitines\t"
        "Metabolism Indicators\n"
        "\t\t\t\tBio ID\tHMDB0000161\tHMDB0000062\t\nColor code:\t\t\t\t\tHMDB0001310\t\t\n"
        "Purple\t\t< LOD\t\tLOD (calc.) 1000001-1 [µM]\t0\t0\t\n"
        "Green:\t\tValid\t\tLOD (calc.) 1000002-1 [µM]\t0\t0.5\t\n"
        "\t\t\t\tLOD (from OP) 1000001-1 [µM]\t2\t\t\n\t\t\t\tLOD (from OP) 1000002-1 [µM]\t\t3\t\n"
        "\t\t\t\tULOQ 1000001-1 [µM]\t1600\t\t\n\t\t\t\tOP 1000001-1\tKIT-L\t\t\n"
        "1000001-1 | 1000002-1\t71\tQC Level 1\t1\t2023-07-28 00:52\t1234.5\t4\t1238.5\n"
        "1000002-1 | 1000001-1\t72\tPooled QC\t2\t2023-07-28 00:56\t20\t0\t20\n"
        "1000001-1 | 1000002-1\t73\tStandard L1\t3\t2023-07-28 00:59\t< LOD\t60000.25\tNA\n",
        ["71", "72", "73"],
        ["Ala", "C0"],
    ),
}
